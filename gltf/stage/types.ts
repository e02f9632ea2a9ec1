import type { PlatformDefinition } from '../../core/gameplay/collision/platform.ts';
import type { StageDefinition } from '../../core/gameplay/collision/stage-types.ts';
import type { NavigationOptions } from '../navigation/bake-navigation.ts';
import type { ResourceReader } from '../types.ts';

/** In the lists of names, `*` stands for any text, and a node's name also picks the nodes under it. */
export interface StageOptions extends Partial<Pick<StageDefinition, 'solids' | 'water' | 'fallHeight'>> {
  /** The nodes whose meshes are solid. Default: all. */
  readonly include?: readonly string[];
  /** The nodes to leave out, such as scenery. */
  readonly exclude?: readonly string[];
  /** The nodes whose meshes are solid only from above. */
  readonly oneWay?: readonly string[];
  /** The empties and meshes that are trigger volumes. */
  readonly volumes?: readonly string[];
  /** The nodes that move, by their exact names. Each turns about its own origin. */
  readonly platforms?: Readonly<Record<string, Pick<PlatformDefinition, 'path' | 'loop' | 'speed' | 'spin'>>>;
  /** Metres for each unit of the file. Default 1. */
  readonly scale?: number;
  /** Also bake a navigation mesh, as `bakeNavigation` does. */
  readonly navigation?: boolean | NavigationOptions;
  /** Draco's decoder, as `DracoDecoderModule()` gives it. Only a browser needs it, and only for a Draco file. */
  readonly draco?: object;
  /** Gives the bytes of a .gltf's buffer. Default: the file beside it. */
  readonly readResource?: ResourceReader;
}
