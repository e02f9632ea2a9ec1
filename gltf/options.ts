import { requireFields, requireNumber, requireRate, requireText } from '../core/base/support/checks.ts';
import { show } from '../core/base/support/errors.ts';
import { describeLocation, isLocation } from './file/location.ts';
import type { AddedFile, ImportOptions } from './types.ts';

const FIELDS = ['rate', 'scale', 'clips', 'keep', 'snap', 'readResource', 'add', 'map', 'mirror', 'turn', 'onReport'];

export function checkOptions(options: ImportOptions): void {
  requireFields('the options of an import', options, FIELDS);
  const { rate = 60, scale = 1, clips = [], keep = [], add = [], mirror = [], turn = 0, onReport } = options;
  requireRate('the rate', rate);
  if (scale !== 'fit' && !(Number.isFinite(scale) && scale > 0)) {
    throw new RangeError(`the scale must be a number above 0 or "fit", not ${show(scale)}`);
  }
  if (!Array.isArray(clips) || !Array.isArray(keep)) throw new TypeError('"clips" and "keep" must be arrays');
  if (!Array.isArray(add)) throw new TypeError(`"add" must be an array of files, not ${show(add)}`);
  if (!Array.isArray(mirror)) throw new TypeError(`"mirror" must be an array of clips, not ${show(mirror)}`);
  requireNumber('"turn", in degrees,', turn, -360, 360);
  if (onReport !== undefined && typeof onReport !== 'function')
    throw new TypeError(`"onReport" must be a function, not ${show(onReport)}`);
}

/** The files to add, each in its long form and with what errors call it. */
export function addedFiles({ add = [] }: ImportOptions): (AddedFile & { readonly label: string })[] {
  return add.map((item, index) => {
    const place = `add[${index}]`;
    const isFile =
      typeof item !== 'object' || item === null || isLocation(item) || 'byteLength' in item || 'json' in item;
    if (!isFile) requireFields(place, item, ['file', 'name', 'map', 'readResource']);
    const added = (isFile ? { file: item } : item) as AddedFile;
    if (added.file === undefined)
      throw new TypeError(`${place} has no file; give a path, a URL or bytes, and await them first`);
    if (added.name !== undefined) requireText(`the name of ${place}`, added.name);
    return { ...added, label: isLocation(added.file) ? describeLocation(added.file) : (added.name ?? place) };
  });
}
