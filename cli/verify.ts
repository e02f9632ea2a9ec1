import { readFileSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { type ReplayMismatch, readReplayInfo, verifyReplay } from 'tickback';
import type { AnyGame } from './game-module.ts';
import { messageOf } from './message.ts';
import { createProgress } from './progress.ts';

/** One replay's outcome, as `--json` prints it. */
interface Outcome {
  readonly file: string;
  readonly status: 'ok' | 'cut-off' | 'differs' | 'error';
  readonly message: string;
  /** The last frame that was played. */
  readonly frame?: number;
  readonly mismatch?: ReplayMismatch;
}

/** This holds weeks of play. The limit keeps a wrong file from filling the memory. */
const MAX_FILE_BYTES = 64 * 1024 * 1024;

function readReplay(file: string): Uint8Array {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) throw new Error('there is no such file');
  if (stats.isDirectory()) throw new Error('this is a folder, not a replay');
  if (stats.size > MAX_FILE_BYTES) throw new Error('the file is over 64 MB, too large for a replay');
  return readFileSync(file);
}

function verifyFile(file: string, games: readonly AnyGame[]): Outcome {
  const progress = createProgress(file);
  let frame: number | undefined;
  try {
    const replay = readReplay(file);
    const { gameId, lastFrame, complete } = readReplayInfo(replay);
    const game = games.find(({ id }) => id === gameId) ?? games[0];
    const { mismatch } = verifyReplay({
      game,
      replay,
      onStep(reached) {
        frame = reached;
        progress.show(reached, lastFrame);
      },
    });
    if (mismatch) return { file, status: 'differs', message: mismatch.message, frame: mismatch.frame, mismatch };
    if (complete) return { file, status: 'ok', message: `ok to frame ${lastFrame}`, frame: lastFrame };
    return {
      file,
      status: 'cut-off',
      message: `cut off or damaged after frame ${lastFrame}; ok as far as that`,
      frame: lastFrame,
    };
  } catch (error) {
    const cause = messageOf(error);
    return {
      file,
      status: 'error',
      message: frame === undefined ? cause : `the step at frame ${frame} threw: ${cause}`,
      frame,
    };
  } finally {
    progress.clear();
  }
}

const EPILOGUE = `
Exit status: 0 if every replay agrees (a cut-off one as far as it is whole), otherwise 1.

Example:
  tickback verify replays/*.tbr --game src/game.ts`;

export function addVerifyCommand(program: Command): void {
  program
    .command('verify')
    .description('Play replays headless, and stop each at the first checksum that differs.')
    .argument('<replay...>', 'replay files')
    .requiredOption('--game <module>', 'a TypeScript or JavaScript module that exports the game')
    .option('--json', 'print the outcome as JSON')
    .addHelpText('after', EPILOGUE)
    .action(async (files: string[], options: { game: string; json?: boolean }) => {
      // What the game logs must not mix with the JSON.
      const print = console.log;
      if (options.json) for (const name of ['log', 'info', 'debug'] as const) console[name] = console.error;
      const { loadGames } = await import('./game-module.ts');
      const games = await loadGames(options.game).catch((error: Error) => {
        if (options.json) print(JSON.stringify({ ok: false, error: error.message, replays: [] }));
        throw error;
      });
      const replays = files.map((file) => {
        const outcome = verifyFile(file, games);
        if (!options.json) (passed(outcome) ? print : console.error)(`${file}: ${outcome.message}`);
        return outcome;
      });
      const ok = replays.every(passed);
      if (options.json) print(JSON.stringify({ ok, replays }));
      process.exitCode = ok ? 0 : 1;
    });
}

function passed({ status }: Outcome): boolean {
  return status === 'ok' || status === 'cut-off';
}
