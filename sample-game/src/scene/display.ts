import { type Camera, NeutralToneMapping, type Scene, WebGLRenderer } from 'three';
import { settings } from '../support/settings.ts';

/** The most pixels to draw. A larger window is drawn smaller, and stretched. */
const PIXELS = { low: 600_000, high: 3_700_000 };

/** The one canvas, which lies behind the whole page. */
export interface Display {
  readonly canvas: HTMLCanvasElement;
  /** Whether to save work: by the settings, or because the browser draws in software. */
  isLow(): boolean;
  /** Draws a scene behind a part of the page. */
  draw(scene: Scene, camera: Camera, area: DOMRect): void;
}

/** The name of the GPU or software renderer, or undefined if there is no WebGL 2. */
function rendererName(): string | undefined {
  const gl = document.createElement('canvas').getContext('webgl2');
  if (!gl) return undefined;
  const name = gl.getParameter(gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
  gl.getExtension('WEBGL_lose_context')?.loseContext();
  return `${name}`;
}

export function createDisplay(): Display | undefined {
  const device = rendererName();
  if (device === undefined) return undefined;
  const isSoftware = /swiftshader|llvmpipe|software|basic render/i.test(device);
  const isLow = (): boolean => settings.quality === 'Low' || (isSoftware && settings.quality !== 'High');
  const renderer = new WebGLRenderer({ antialias: !isLow(), powerPreference: 'high-performance' });
  renderer.toneMapping = NeutralToneMapping;
  renderer.toneMappingExposure = 1.2;
  renderer.shadowMap.enabled = true;
  renderer.setScissorTest(true);
  const canvas = renderer.domElement;
  canvas.id = 'display';
  document.body.prepend(canvas);

  let size = '';
  return {
    canvas,
    isLow,
    draw(scene, camera, { left, bottom, width, height }) {
      const { clientWidth, clientHeight } = canvas;
      const ratio = Math.min(
        devicePixelRatio,
        Math.sqrt((isLow() ? PIXELS.low : PIXELS.high) / (clientWidth * clientHeight)),
      );
      const wanted = `${clientWidth} ${clientHeight} ${ratio}`;
      if (size !== wanted) renderer.setDrawingBufferSize(clientWidth, clientHeight, ratio);
      size = wanted;
      renderer.setViewport(left, clientHeight - bottom, width, height);
      renderer.setScissor(left, clientHeight - bottom, width, height);
      renderer.render(scene, camera);
    },
  };
}
