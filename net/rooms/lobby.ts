import { requireData } from '../../core/base/state/data.ts';
import { clone } from '../../core/base/state/plain.ts';
import { show } from '../../core/base/support/errors.ts';
import { MAX_MEMBER_DATA_BYTES, MAX_ROOM_DATA_BYTES } from './room-state.ts';
import type { LobbySettings, RoomOptions } from './room-types.ts';

/** One kind of a lobby's data: its limit, and the game's check of its shape. */
export class DataRule {
  private readonly name: string;
  private readonly maxBytes: number;
  private readonly check: ((data: unknown) => boolean) | undefined;

  constructor(name: string, maxBytes: number, check: ((data: unknown) => boolean) | undefined) {
    if (check !== undefined && typeof check !== 'function')
      throw new TypeError(`the check of ${name} must be a function, not ${show(check)}`);
    this.name = name;
    this.maxBytes = maxBytes;
    this.check = check;
  }

  /** A copy of this page's own data, or undefined for none. Throws for data that the others would drop. */
  require(value: unknown): unknown {
    if (value === undefined || value === null) return undefined;
    const data = requireData(this.name, value, this.maxBytes);
    if (this.check?.(data) ?? true) return data;
    throw new TypeError(`${this.name} ${JSON.stringify(data)} does not pass this page's own check of its shape`);
  }

  /** A copy of another page's data, or null if there is none or it has the wrong shape. */
  read(value: unknown): unknown {
    try {
      return value !== undefined && value !== null && (this.check?.(value) ?? true) ? clone(value) : null;
    } catch {
      return null;
    }
  }
}

export interface LobbyRules {
  readonly member: DataRule;
  readonly room: DataRule;
}

export function lobbyRulesOf({ isMemberData, isRoomData }: RoomOptions): LobbyRules {
  return {
    member: new DataRule('memberData', MAX_MEMBER_DATA_BYTES, isMemberData),
    room: new DataRule('roomData', MAX_ROOM_DATA_BYTES, isRoomData),
  };
}

/** Every page drops the same bad data, so they all come to the same settings. */
export function readSettings({ member, room }: LobbyRules, settings: LobbySettings, slots: number): LobbySettings {
  return {
    room: room.read(settings.room),
    players: Array.from({ length: slots }, (_, slot) => member.read(settings.players[slot])),
  };
}
