import { element } from '../dom/element.ts';

/** Where a debug panel goes. */
export interface PanelOptions {
  /** It becomes this element's last child. Default: it floats in a corner of the window. */
  readonly parent?: HTMLElement;
  /** Its heading. */
  readonly title?: string;
}

/** Shows a panel and redraws it on a timer of its own. Returns the function that removes it. */
export function showPanel(
  { parent, title }: PanelOptions & { readonly title: string },
  side: 'left' | 'right',
  intervalMs: number,
  content: HTMLElement,
  redraw: () => void,
): () => void {
  const panel = element(
    'section',
    {
      ...(parent ? {} : { position: 'fixed', top: '8px', [side]: '8px', zIndex: '1000', pointerEvents: 'none' }),
      width: '272px',
      maxWidth: '100%',
      boxSizing: 'border-box',
      padding: '6px 8px',
      borderRadius: '6px',
      background: 'rgba(12, 15, 22, 0.85)',
      color: '#e6eaf2',
      font: '11px/1.45 ui-monospace, monospace',
      overflowWrap: 'anywhere',
    },
    element('strong', {}, title),
    content,
  );
  panel.className = 'tickback-panel';
  panel.setAttribute('aria-label', title);
  redraw();
  (parent ?? document.body).append(panel);
  const timer = setInterval(redraw, intervalMs);
  return () => {
    clearInterval(timer);
    panel.remove();
  };
}

/** A line with a name on the left and a figure on the right. */
export function row(name: string, figure: string, style: Partial<CSSStyleDeclaration> = {}): HTMLElement {
  const line = { display: 'flex', justifyContent: 'space-between', gap: '8px', ...style };
  return element('div', line, element('span', {}, name), element('span', { flex: 'none' }, figure));
}
