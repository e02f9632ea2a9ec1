/** The dialog in front, if any is open. */
export function frontDialog(): Element | undefined {
  return [...document.querySelectorAll('dialog')].at(-1);
}
