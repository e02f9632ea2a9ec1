import { fx, type Stage, type StepContext, vec3 } from 'tickback';
import { PickedUp } from './events.ts';
import { type Combatant, type CoopState, HERO_HEALTH, MAX_SPARKS, type Pickup } from './state.ts';

const REACH = fx.from(1);
const HEALING = fx.from(35);
const SPARKS_IN_A_PICKUP = 30;
const DROP_FRAMES = 900;
/** What a defeated enemy may leave. */
const DROPS = ['sparks', 'sparks', 'sparks', 'health', null, null, null, null, null, null] as const;
const SUPPLIES = { Supply0: 'sparks', Supply1: 'health', Supply2: 'sparks', Supply3: 'health' } as const;

/** Fills the level's supply points again. */
export function restock(state: CoopState, { points }: Stage): void {
  const supplies = Object.entries(SUPPLIES).map(([name, kind]) => ({
    kind,
    position: vec3.copy(points[name].position),
    until: null,
  }));
  state.pickups = [...supplies, ...state.pickups.filter(({ until }) => until !== null)];
}

export function maybeDrop(state: CoopState, { position }: Combatant, { random, frame }: StepContext): void {
  const kind = random.pick(DROPS);
  if (kind) state.pickups.push({ kind, position: vec3.copy(position), until: frame + DROP_FRAMES });
}

/** A hero leaves what it has no use for to the others. */
function wants({ character, position }: Combatant, pickup: Pickup): boolean {
  const hasRoom = pickup.kind === 'health' ? character.health < HERO_HEALTH : character.sparks < MAX_SPARKS;
  return hasRoom && vec3.distance(position, pickup.position) < REACH;
}

function give({ character }: Combatant, { kind }: Pickup): void {
  if (kind === 'health') character.health = fx.moveToward(character.health, HERO_HEALTH, HEALING);
  else character.sparks = Math.min(MAX_SPARKS, character.sparks + SPARKS_IN_A_PICKUP);
}

/** `heroes` are those on their feet. */
export function collectPickups(state: CoopState, heroes: readonly Combatant[], context: StepContext): void {
  const { pickups } = state;
  for (let index = pickups.length - 1; index >= 0; index--) {
    const pickup = pickups[index];
    const hero = heroes.find((each) => wants(each, pickup));
    if (hero) {
      give(hero, pickup);
      context.emit(PickedUp, { actor: hero.id, kind: pickup.kind, position: vec3.copy(pickup.position) });
    }
    if (hero || pickup.until === context.frame) pickups.splice(index, 1);
  }
}
