import { CylinderGeometry, Mesh, MeshBasicMaterial, Vector3 } from 'three';
import type { LiveMatch } from 'tickback';
import { playEffects, type WorldView } from 'tickback/render';
import { FLASH, ICE, SPARKS, toVector } from '../scene/effects.ts';
import { type Burst, Particles } from '../scene/particles.ts';
import { CALLS, SOUNDS } from '../sound/sounds.ts';
import { playSound, type Voice } from '../sound/synth.ts';
import type { Scope } from '../support/scope.ts';
import { PICKUP_COLOURS } from './pickups.ts';
import { type CoopPad, type CoopState, Fired, PhaseBegan, PickedUp, Struck } from './rules/index.ts';

const BEAM_SECONDS = 0.12;
const IMPACT: Burst = { ...SPARKS, colours: ICE, count: 6, speed: 4 };
const GLITTER: Burst = { count: 14, colours: [], size: 0.05, speed: 4, life: 0.6, gravity: -6 };
const ZAP: Voice[] = [['sawtooth', 1400, 260, 0.09, 0.12]];
const PHASE_CALLS = { rest: CALLS.match, wave: CALLS.fight, lost: CALLS.ko };

/** Beams, sparks and sounds. Returns the function that moves them on. */
export function showCoopEffects(
  scope: Scope,
  match: LiveMatch<CoopState, CoopPad>,
  view: WorldView,
  hand: string,
): (seconds: number) => void {
  const particles = scope.own(new Particles());
  view.object.add(particles);
  const beamShape = scope.own(new CylinderGeometry(0.025, 0.025, 1, 5).translate(0, 0.5, 0).rotateX(Math.PI / 2));
  const beamMaterial = scope.own(new MeshBasicMaterial({ color: ICE[1], toneMapped: false }));
  let beams: { readonly mesh: Mesh; readonly actor: number; readonly to: Vector3; left: number }[] = [];

  function both(burst: Burst, at: Vector3, sound: readonly Voice[]): () => void {
    const stops = [particles.emit(burst, at), playSound(sound)];
    return () => stops.map((stop) => stop());
  }

  const stops = [
    playEffects(
      match,
      Fired,
      ({ actor, to }) => {
        const beam = { mesh: new Mesh(beamShape, beamMaterial), actor, to: toVector(to), left: BEAM_SECONDS };
        beams.push(beam);
        view.object.add(beam.mesh);
        return both(IMPACT, beam.to, ZAP);
      },
      // Another player's aim is corrected by most rollbacks, and it is still the same shot.
      { identity: ({ actor, frame }) => [actor, frame] },
    ),
    playEffects(
      match,
      Struck,
      ({ point, result }) => both(result === 'hit' ? SPARKS : FLASH, toVector(point), SOUNDS[result]),
      { identity: ({ target, result }) => [target, result] },
    ),
    playEffects(match, PickedUp, ({ kind, position }) =>
      both({ ...GLITTER, colours: [PICKUP_COLOURS[kind]] }, toVector(position), SOUNDS.confirm),
    ),
    playEffects(match, PhaseBegan, ({ phase }) => playSound(PHASE_CALLS[phase]), {
      when: 'confirmed',
      maxLateSeconds: 1,
    }),
  ];
  for (const stop of stops) scope.defer(stop);

  return (seconds) => {
    particles.update(seconds);
    for (const { mesh } of beams.filter(({ left }) => left <= 0)) mesh.removeFromParent();
    beams = beams.filter(({ left }) => left > 0);
    for (const beam of beams) {
      const { mesh, to } = beam;
      const from = view.actors.get(beam.actor)?.model.bone(hand).getWorldPosition(new Vector3()) ?? to;
      const width = beam.left / BEAM_SECONDS;
      mesh.position.copy(from);
      mesh.lookAt(to);
      mesh.scale.set(width, width, from.distanceTo(to));
      beam.left -= seconds;
    }
  };
}
