import { loadRig } from 'tickback/gltf';

const hashOf = (url: string) =>
  loadRig(url).then(
    ({ hash }) => hash,
    ({ message }) => message,
  );
Object.assign(window, { hashOf });
