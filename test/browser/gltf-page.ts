import { loadRig, loadStage } from 'tickback/gltf';

const hashOf = (url: string) =>
  loadRig(url).then(
    ({ hash }) => hash,
    ({ message }) => message,
  );
const stageHashOf = (url: string, draco?: object) =>
  loadStage(url, { draco }).then(
    ({ hash }) => hash,
    ({ message }) => message,
  );
Object.assign(window, { hashOf, stageHashOf });
