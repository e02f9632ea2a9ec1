import { statSync } from 'node:fs';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import sirv from 'sirv';

function answer(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8' }).end(`${text}\n`);
}

/** The name that a URL asks for under the path. Undefined for a hidden file, such as `.env`, or a way out of the folder. */
function fileNameOf(pathname: string, path: string): string | undefined {
  if (!`${pathname}/`.startsWith(path)) return undefined;
  const name = decodeURIComponent(pathname.slice(path.length - 1));
  return /[/\\]\.(?!well-known\/)|\0/.test(name) ? undefined : name;
}

/** sirv throws on a range that runs backwards, and misreads some others. The whole file is a right answer to any. */
function keepPlainRange({ headers }: IncomingMessage): void {
  const [, start, end] = /^bytes=(\d+)-([1-9]\d*)?$/.exec(headers.range ?? '') ?? [];
  if (start === undefined || Number(end) < Number(start)) delete headers.range;
}

/** Answers for all that is not the signalling server's: a built game's files, or with none a line for a health check. */
export function siteListener(path: string, site: string | undefined): RequestListener {
  // `dev` looks at the disk for each request, so that a new build needs no restart.
  const serveFile = site === undefined ? undefined : sirv(site, { dev: true, etag: true, extensions: ['html'] });
  return (request, response) => {
    const [pathname, query] = (request.url ?? '').split(/(?=\?)/);
    const notFound = (): void => answer(response, 404, 'Not found');
    try {
      const name = request.method === 'GET' || request.method === 'HEAD' ? fileNameOf(pathname, path) : undefined;
      if (name === undefined) return notFound();
      if (site === undefined || !serveFile)
        return name === '' || name === '/' ? answer(response, 200, 'Tickback signalling server') : notFound();
      // A page's relative links need the slash. The link is relative too, so that it can lead to no other site.
      if (!name.endsWith('/') && statSync(join(site, name), { throwIfNoEntry: false })?.isDirectory())
        return response.writeHead(301, { location: `./${pathname.split('/').at(-1)}/${query ?? ''}` }).end();
      keepPlainRange(request);
      // sirv leaves a file open when its reader hangs up, and lets an error in reading end the process.
      response.once('pipe', (file: Readable) => {
        file.on('error', () => response.destroy());
        response.on('close', () => file.destroy());
      });
      // sirv would have the browser unpack these, while a game that names one wants its bytes.
      if (/\.(gz|br)$/.test(name))
        response.setHeader('content-encoding', 'identity').setHeader('content-type', 'application/octet-stream');
      request.url = encodeURI(name);
      serveFile(request, response, notFound);
    } catch {
      // The name is badly encoded, or too long for the disk.
      if (response.headersSent) response.destroy();
      else notFound();
    }
  };
}
