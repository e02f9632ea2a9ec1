import { botSocket, defineWorld, fx, type InputFor, playerSocket, vec3 } from 'tickback';
import { brute, character, fighter, ik } from './actors.ts';
import { moves } from './rig.ts';

export const buttons = ['jab', 'uppercut', 'sweep', 'block', 'dress', 'swap'] as const;
export type Pad = InputFor<(typeof buttons)[number], 'forward' | 'side' | 'up'>;

const bot = botSocket({ actions: [...moves, 'jab', 'jab'], pause: [10, 30] });

export const world = defineWorld<{ fighter: typeof fighter; brute: typeof brute }, Pad>({
  stage: {
    solids: [
      { type: 'floor' },
      { type: 'box', position: [3, 0, 3], size: [1, 2, 1] },
      { type: 'wall', from: [-6, -6], to: [6, -6] },
      { type: 'wall', from: [-6, 20], to: [6, 20] },
      { type: 'wall', from: [-6, -6], to: [-6, 20] },
      { type: 'wall', from: [6, -6], to: [6, 20] },
    ],
  },
  actors: { fighter, brute },
  projectiles: {
    fireball: {
      radius: 0.2,
      offset: [0, 1.3, 0.5],
      velocity: [0, 0, 0.12],
      damage: 5,
      hitStop: 2,
      stun: 10,
      knockback: [0, 0, 0.03],
      clashes: true,
    },
    stone: {
      radius: 0.1,
      offset: [0.1, 1.5, 0.3],
      velocity: [0, 0.06, 0.08],
      gravity: 0.004,
      damage: 2,
      guard: 'none',
    },
    arrow: {
      radius: 0.05,
      offset: [0, 1.2, 0.4],
      velocity: [0, 0, 0.5],
      life: 12,
      damage: 1,
      pierces: true,
      clashes: true,
    },
  },
  sockets: {
    player: playerSocket<Pad>({
      // The stick is relative to the actor, so that motions come out whichever way it faces.
      move(pad, { yaw }) {
        const [sin, cos] = [fx.sin(yaw), fx.cos(yaw)];
        const side = fx.mul(pad.side, fx.from(0.25));
        return vec3.of(
          fx.add(fx.mul(pad.forward, sin), fx.mul(side, cos)),
          fx.min(pad.up, fx.HALF),
          fx.sub(fx.mul(pad.forward, cos), fx.mul(side, sin)),
        );
      },
      motionUp: (pad) => pad.up,
      faceEnemy: true,
      press: { jab: 'jab', uppercut: 'uppercut', sweep: 'sweep' },
      hold: { block: 'block' },
      motions: {
        chop: { motion: 'dragonPunch', button: 'jab' },
        cast: { motion: 'quarterCircleForward', button: 'jab' },
        lob: { motion: 'quarterCircleBack', button: 'jab' },
        grab: { motion: 'doubleTapForward' },
        dodge: { motion: 'doubleTapBack' },
        shoot: { motion: 'chargeBackForward', button: 'uppercut' },
        swipe: { motion: 'chargeDownUp', button: 'uppercut', charge: 20 },
        flurry: { motion: [4, [1, 2, 3], 6], button: 'sweep', within: 20, strict: true },
      },
      buffer: 6,
    }),
    bot,
    masher: botSocket({ actions: ['jab', 'grab'], pause: [1, 3] }),
    sniper: botSocket({ actions: ['cast', 'cast', 'shoot'], range: 5, sight: 9 }),
    guard(actor, scene) {
      bot(actor, scene);
      scene.setParameter(actor, 'block', (scene.frame + 20 * actor.id) % 200 < 160);
      actor.desiredMove.y = (scene.frame + 50 * actor.id) % 300 < 100 ? fx.neg(fx.ONE) : fx.ZERO;
    },
  },
  onCue(cue, actor, scene) {
    if (cue.type !== 'method' || !character.spend(actor.character, fx.from(20))) return;
    scene.launch(String(cue.args[0]), { owner: actor });
    scene.emit('thrown', scene.bonePosition(actor, 'fist'));
  },
  aim(actor, scene) {
    const { punch, look } = ik.modifiers;
    const enemy = actor.kind === 'fighter' ? scene.nearestEnemy(actor, fx.from(3)) : undefined;
    if (!enemy) return;
    for (const modifier of [punch, look]) modifier.setTarget(actor.ik, vec3.add(enemy.position, vec3.from(0, 1.5, 0)));
    if (actor.attack === '') punch.stop(actor.ik);
    else punch.start(actor.ik);
  },
  blocks: (hit) => hit.blocked || (hit.projectile?.kind === 'arrow' && hit.target.worn.back === 'cape'),
  onHit(hit, scene) {
    const { attacker, target, attack, blocked, hurtbox, point, projectile } = hit;
    scene.emit('struck', [
      attacker?.id ?? null,
      target.id,
      projectile?.id ?? null,
      attack,
      blocked,
      hurtbox,
      point,
      hit.damage,
      hit.hitStop,
      hit.stun,
      hit.knockback,
      hit.reaction,
    ]);
    if (hurtbox === 'head') hit.damage = fx.mul(hit.damage, fx.from(1.5));
    if (attack === 'grab' && !target.grounded) hit.cancelled = true;
    if (attacker && attack === 'uppercut') character.give(attacker.character, 'potion');
    if (attacker && attack === 'grab') character.heal(attacker.character, fx.ONE);
    if (target.character.health < fx.from(15)) character.use(target.character, 'potion');
    if (attack === 'stone' && scene.actors.length < 18) scene.spawn('brute', { position: point, socket: 'bot' });
    if (attack === 'stone' && target.kind === 'brute' && target.socket === 'bot') scene.remove(target.id);
  },
});
