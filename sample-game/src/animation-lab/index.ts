/// <reference types="vite/client" />
import './animation-lab.css';
import type { AddedFile } from 'tickback/gltf';
import { messageOf } from '../ui/dialog.ts';
import { make } from '../ui/fields.ts';
import { acceptFiles } from '../ui/files.ts';
import { loadModel } from './load-model.ts';
import { type ModelViewer, showModel } from './model-viewer.ts';
import { createStage, type Stage } from './stage.ts';

const FILE_TYPES = '.glb,.gltf,.vrm,.vrma';

const NO_WEBGL =
  'This browser could not start WebGL 2, which the lab needs. Turn on hardware acceleration, or try another.';

/** A model's file, and the files whose clips it has been given. */
interface Files {
  readonly name: string;
  readonly bytes: ArrayBuffer;
  readonly add: readonly AddedFile[];
}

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
  const adding = make('p', { className: 'add-clips' });
  const panel = make('div', { className: 'controls' }, summary, problem, adding);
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
  let files: Files | undefined;
  /** Opens a file as the model, or adds its clips to the model of `onto`. */
  const open = async (name: string, reading: Promise<ArrayBuffer>, onto?: Files): Promise<void> => {
    const request = ++newestRequest;
    summary.textContent = `Loading ${name}…`;
    problem.textContent = '';
    try {
      const bytes = await reading;
      const wanted = onto
        ? { ...onto, add: [...onto.add, { file: bytes, name: name.replace(/(?<=.)\.\w+$/, '') }] }
        : { name, bytes, add: [] };
      const loaded = await loadModel(wanted.bytes, wanted.add);
      if (request !== newestRequest) return loaded.model.dispose();
      const next = showModel(loaded, stage, view, panel);
      shown?.dispose();
      shown = next;
      files = wanted;
      const { skeleton, clips } = loaded.rig;
      description = `${wanted.name}: ${count(skeleton.names.length, 'bone')}, ${count(clips.length, 'clip')}. Drop another .glb here to try it.`;
    } catch (error) {
      if (request !== newestRequest) return;
      problem.textContent = `Could not ${onto ? 'add the clips of' : 'open'} ${name}: ${messageOf(error)}`;
    }
    summary.textContent = description;
  };
  header.append(acceptFiles(root, 'Open a .glb', FILE_TYPES, (file) => open(file.name, file.arrayBuffer())));
  adding.append(
    acceptFiles(adding, 'Add clips', FILE_TYPES, (file) => open(file.name, file.arrayBuffer(), files)),
    ' or drop a file of them here.',
  );
  // A drop anywhere else opens a model.
  for (const type of ['dragover', 'drop']) adding.addEventListener(type, (event) => event.stopPropagation());
  open(options.modelUrl.split('/').at(-1) ?? '', download(options.modelUrl));

  return () => {
    newestRequest++;
    shown?.dispose();
    stage.dispose();
    root.remove();
  };
}
