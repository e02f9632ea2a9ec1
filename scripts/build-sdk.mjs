// Compiles the package into dist/. Also runs as `prepare`, which is what makes a git install work.
import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';

const root = new URL('..', import.meta.url);
rmSync(new URL('dist', root), { recursive: true, force: true });
const { status } = spawnSync('tsc -p tsconfig.build.json', { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
if (status !== 0) process.exit(status ?? 1);
chmodSync(new URL('dist/cli/main.js', root), 0o755);
