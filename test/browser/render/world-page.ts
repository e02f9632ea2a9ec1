import { Color, DirectionalLight, GridHelper, HemisphereLight, PerspectiveCamera, Scene, WebGLRenderer } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { createPose, fx, sampleClip } from 'tickback';
import { loadRig } from 'tickback/gltf';
import { createSession, createSimulatedNetwork } from 'tickback/net';
import { createDebugView, createModel, createWorldView, showGraphPanel, showNetworkPanel } from 'tickback/render';
import { BOT_SKILL, createFightGame } from '../../../sample-game/src/rules/index.ts';

const renderer = new WebGLRenderer();
renderer.setSize(innerWidth, innerHeight);
document.body.append(renderer.domElement);
document.body.style.overflow = 'hidden';
const sun = new DirectionalLight(0xffffff, 2);
sun.position.set(1, 3, 4);
const scene = new Scene().add(sun, new HemisphereLight(0xffffff, 0x555555, 1.5), new GridHelper(12, 12));
scene.background = new Color(0x39425a);
const camera = new PerspectiveCamera(35, innerWidth / innerHeight);
const load = (url: string) => new GLTFLoader().loadAsync(url);

/** What the GPU holds. */
const held = () => ({ ...renderer.info.memory, programs: renderer.info.programs?.length });

function draw() {
  renderer.render(scene, camera);
  return held();
}

async function dressUp() {
  const [rig, knight, rogue] = await Promise.all([
    loadRig('knight.glb', { clips: ['Running_A'] }),
    load('knight.glb'),
    load('rogue.glb'),
  ]);
  const rogueParts = ['Body', 'Cape', 'LegLeft', 'LegRight'].map((part) => `Rogue_${part}`);
  const items = {
    leathers: { model: rogue, nodes: rogueParts, hides: rogueParts.map((part) => part.replace('Rogue', 'Knight')) },
    sword: { nodes: ['1H_Sword'], bone: 'handslot.l' },
    spare: {
      nodes: ['1H_Sword_Offhand', '2H_Sword', 'Badge_Shield', 'Rectangle_Shield', 'Round_Shield', 'Spike_Shield'],
    },
  };
  camera.position.set(0, 1.3, 6);
  const models = [-1, 1].map((x) => {
    const model = createModel(rig, { model: knight, items });
    const local = createPose(rig.skeleton);
    sampleClip(rig, 'Running_A', fx.from(24 + 12 * x), local);
    model.setPose(local);
    model.object.position.x = x;
    model.object.rotation.y = -0.7 * x;
    return model;
  });
  return { models, scene };
}

async function fight() {
  const [rig, fighter] = await Promise.all([loadRig('fighter.glb'), load('fighter.glb')]);
  const { game, world, graph } = createFightGame(rig);
  const network = createSimulatedNetwork({ seed: 1, latency: 70, jitter: 20, loss: 0.05 });
  const players = ['a', '<b>b</b>'];
  const sessions = players.map((id) => createSession({ game, players, seed: '', transport: network.connect(id) }));
  const view = createWorldView(sessions[0], { world, state: (state) => state, models: { fighter } });
  const debug = createDebugView(view);
  scene.add(view.object, debug.object);
  const stops = [
    showNetworkPanel(sessions[0]),
    showGraphPanel(() => ({ graph, state: sessions[0].state.actors[0].graph })),
    () => view.dispose(),
    () => debug.dispose(),
  ];
  const step = () => {
    network.advance(1000 / 60);
    for (const session of sessions)
      session.update(network.now, () => ({ bot: BOT_SKILL.hard, block: network.now % 700 < 200 }));
    view.update(1 / 60);
  };
  return {
    /** Plays for some seconds of the panels' time, and on until an attack is live. */
    async play(seconds: number) {
      for (const end = performance.now() + seconds * 1000; performance.now() < end; step())
        await new Promise((resolve) => setTimeout(resolve, 5));
      for (let i = 0; i < 3000 && sessions[0].state.actors[0].attack === ''; i++) step();
      const [a, b] = [...view.actors.values()].map(({ model }) => model.object.position);
      const middle = a
        .clone()
        .lerp(b, 0.5)
        .setY(a.y + 1);
      camera.position
        .set(b.z - a.z, 0.2, a.x - b.x)
        .setLength(4.2)
        .add(middle);
      camera.lookAt(middle);
      debug.update();
    },
    close: () => stops.map((stop) => stop()),
  };
}

Object.assign(globalThis, { held, draw, dressUp, fight, showNetworkPanel });
