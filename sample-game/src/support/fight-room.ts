import type { LobbyMatch, Room, RoomMember } from 'tickback/peerjs';
import { type Gear, isGear, type MatchRules } from '../rules/index.ts';
import type { Scope } from './scope.ts';
import { MAX_NAME_LENGTH } from './settings.ts';

/** What a player tells the room. */
export interface Choice extends Gear {
  /** The seed of the match that it has left for the lobby. A flag would still be set when the next match begins. */
  readonly doneWith?: string;
}

export type FightRoom = Room<Choice, MatchRules>;
export type FightRoomMatch = LobbyMatch<Choice, MatchRules>;

export const isChoice = (data: unknown): data is Choice => isGear(data);

export function playerIn(room: FightRoom, slot: number): RoomMember<Choice> | undefined {
  return room.members.find(({ slots }) => slots.includes(slot));
}

/** Undefined for a spectator. */
export function ownSlot(room: FightRoom): number | undefined {
  return room.members.find(({ id }) => id === room.id)?.slots[0];
}

export function nameOf({ greeting, slots: [slot] }: RoomMember): string {
  return greeting.slice(0, MAX_NAME_LENGTH).trim() || (slot === undefined ? 'Spectator' : `Player ${slot + 1}`);
}

/** The players' names by slot, kept up to date. A player who has left keeps their name. */
export function followNames(scope: Scope, room: Pick<Room, 'size' | 'members' | 'on'>): string[] {
  const names = Array.from({ length: room.size }, (_, slot) => `Player ${slot + 1}`);
  const refresh = (): void => {
    for (const member of room.members) for (const slot of member.slots) names[slot] = nameOf(member);
  };
  refresh();
  scope.defer(room.on('change', refresh));
  return names;
}

/** A quick match has no lobby, and its players choose their gear in the match itself. */
export const hasLobby = (room: FightRoom): boolean => room.roomData !== null;

/** Takes everybody in the room from this match to the lobby. */
export function returnToLobby(room: FightRoom): void {
  if (hasLobby(room) && room.memberData) room.setMemberData({ ...room.memberData, doneWith: room.match?.seed });
}

export function isInLobby({ match, members }: FightRoom): boolean {
  return !match || members.some(({ slots, data }) => slots.length > 0 && data?.doneWith === match.seed);
}
