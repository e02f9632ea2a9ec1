export type { NavMesh, Path } from './nav-mesh.ts';
