import { claimName } from '../file/hierarchy.ts';

/** What exporters call a clip that nobody named, with the armature's name before it or Blender's suffixes after. */
const USELESS =
  /^#\d+$|(^|\|)(mixamo\.com|(unreal )?take ?\d*|(armature(\.\d+)?)?action|animation[ _]?\d*|scene|default|untitled)([|_](base ?layer|layer\d+|armature))?(\.\d+)*(#\d+)*$/i;

/** A file's name without its folder, query or extension. Data and blob URLs have none. */
export function stemOf(location: string | URL): string | undefined {
  const text = String(location);
  if (/^(data|blob):/i.test(text)) return undefined;
  const name = text.replace(/\.(glb|gltf|vrma?)([?#][^/]*)?$/i, '').replace(/^.*[/\\]/, '');
  try {
    return decodeURIComponent(name);
  } catch {
    // It has a bare percent sign, so it was not escaped.
    return name;
  }
}

/**
 * The names that one file's clips take in a rig, which are added to `taken`. A clip keeps its own unless that is
 * useless or taken. It then gets the file's: alone if that can mean no other clip, and else in front of its own.
 */
export function nameClips(own: readonly string[], stem: string | undefined, taken: Set<string>): string[] {
  const useless = own.filter((name) => USELESS.test(name));
  const keeps = own.map((name) => !taken.has(name) && (stem === undefined || !useless.includes(name)));
  for (const [i, name] of own.entries()) if (keeps[i]) taken.add(name);
  return own.map((name, i) => {
    if (keeps[i]) return name;
    if (stem === undefined) return claimName(taken, name, taken.size);
    const alone = own.length === 1 || (useless.length === 1 && useless[0] === name);
    return claimName(taken, alone ? stem : `${stem}_${useless.includes(name) ? i : name}`, taken.size);
  });
}
