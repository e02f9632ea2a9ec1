#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { addBakeCommand } from './bake.ts';
import { messageOf } from './message.ts';
import { addPoseCommand } from './pose.ts';
import { addServeCommand } from './serve.ts';
import { addVerifyCommand } from './verify.ts';

const manifest: { version: string } = JSON.parse(
  readFileSync(createRequire(import.meta.url).resolve('tickback/package.json'), 'utf8'),
);

const program: Command = new Command('tickback')
  .description('Tools for games built with Tickback.')
  .version(manifest.version)
  .showHelpAfterError('(add --help for usage)');

addBakeCommand(program);
addPoseCommand(program);
addVerifyCommand(program);

addServeCommand(program);

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

try {
  await program.parseAsync();
} catch (error) {
  const message = messageOf(error);
  console.error(`tickback: ${message.replace(/\s*\n\s*/g, ' ')}`);
  process.exitCode = 1;
}
