import { button, make } from './fields.ts';

/** Takes files from a picker, and from a drop anywhere on `area`. Returns the button that opens the picker. */
export function acceptFiles(area: HTMLElement, label: string, accept: string, open: (file: File) => void): HTMLElement {
  const picker = make('input', { type: 'file', accept, hidden: true });
  picker.addEventListener('change', () => {
    if (picker.files?.[0]) open(picker.files[0]);
    // Clear the picker, or picking the same file again after changing it would do nothing.
    picker.value = '';
  });
  area.addEventListener('dragover', (event) => {
    event.preventDefault();
    area.classList.add('dropping');
  });
  area.addEventListener('dragleave', () => area.classList.remove('dropping'));
  area.addEventListener('drop', (event) => {
    event.preventDefault();
    area.classList.remove('dropping');
    if (event.dataTransfer?.files[0]) open(event.dataTransfer.files[0]);
  });
  area.append(picker);
  return button(label, () => picker.click());
}

/** The browser has taken its copy of a download well before this. */
const DOWNLOAD_MS = 60_000;

export function saveReplay(bytes: Uint8Array): void {
  const href = URL.createObjectURL(new Blob([bytes.slice()]));
  const stamp = new Date().toISOString().slice(0, 19).replace(/[T:]/g, '-');
  make('a', { href, download: `tickback-${stamp}.tbr` }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}
