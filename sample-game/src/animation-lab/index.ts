/// <reference types="vite/client" />
import './animation-lab.css';
import { messageOf } from '../ui/dialog.ts';
import { make } from '../ui/fields.ts';
import { acceptFiles } from '../ui/files.ts';
import { loadModel } from './load-model.ts';
import { type ModelViewer, showModel } from './model-viewer.ts';
import { createStage, type Stage } from './stage.ts';

const NO_WEBGL =
  'This browser could not start WebGL 2, which the lab needs. Turn on hardware acceleration, or try another.';

async function download(url: string): Promise<ArrayBuffer> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.arrayBuffer();
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

/** Fills `container` with the animation lab, which starts with `modelUrl`. Returns the function that closes it. */
export function openAnimationLab(container: HTMLElement, options: { modelUrl: string; onExit(): void }): () => void {
  const root = make('section', { className: 'animation-lab' });
  const view = make('div', { className: 'view' });
  const summary = make('p', { className: 'summary', role: 'status' });
  const problem = make('p', { className: 'problem', role: 'alert' });
  const panel = make('div', { className: 'controls' }, summary, problem);
  const back = make('button', { type: 'button', name: 'Back', onclick: () => options.onExit() }, 'Back');
  const header = make('header', {}, back, make('h1', {}, 'Animation lab'));
  root.append(header, panel, view);
  root.addEventListener('keydown', (event) => event.key === 'Escape' && options.onExit());
  container.append(root);
  back.focus();

  let shown: ModelViewer | undefined;
  let stage: Stage;
  try {
    stage = createStage(view, (seconds) => shown?.update(seconds) ?? false);
  } catch {
    problem.textContent = NO_WEBGL;
    return () => root.remove();
  }

  let description = 'Drop a .glb here.';
  let newestRequest = 0;
  const open = async (name: string, bytes: Promise<ArrayBuffer>): Promise<void> => {
    const request = ++newestRequest;
    summary.textContent = `Loading ${name}…`;
    problem.textContent = '';
    try {
      const loaded = await loadModel(await bytes);
      if (request !== newestRequest) return loaded.model.dispose();
      const next = showModel(loaded, stage, view, panel);
      shown?.dispose();
      shown = next;
      const { skeleton, clips } = loaded.rig;
      description = `${name}: ${count(skeleton.names.length, 'bone')}, ${count(clips.length, 'clip')}. Drop another .glb here to try it.`;
    } catch (error) {
      if (request !== newestRequest) return;
      problem.textContent = `Could not open ${name}: ${messageOf(error)}`;
    }
    summary.textContent = description;
  };
  header.append(acceptFiles(root, 'Open a .glb', '.glb,.gltf,.vrm', (file) => open(file.name, file.arrayBuffer())));
  open(options.modelUrl.split('/').at(-1) ?? '', download(options.modelUrl));

  return () => {
    newestRequest++;
    shown?.dispose();
    stage.dispose();
    root.remove();
  };
}
