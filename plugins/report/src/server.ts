/** Serves a run's report, and nothing else, to this machine alone. */
import { readFileSync, statSync } from 'node:fs';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { LIVE_MARK } from './data.js';
import { REPORT_FILE } from './report.js';

const LOOPBACK = '127.0.0.1';
/** Another name means that a foreign site has pointed its own address here. Any port may be a tunnel's. */
const OWN_NAME = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const WAITING = '<!doctype html><meta http-equiv="refresh" content="1"><p>Waiting for the report…';

function answer(path: string, request: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, body = '', headers = {}): void => {
    const type = status === 200 ? 'text/html' : 'text/plain';
    const fixed = { 'Content-Type': `${type}; charset=utf-8`, 'Cache-Control': 'no-store' };
    response.writeHead(status, { ...fixed, ...headers }).end(body);
  };
  if (!OWN_NAME.test(request.headers.host ?? ''))
    return send(403, 'Use the address that Lapse printed.');
  if (!['GET', 'HEAD'].includes(request.method ?? '')) return send(405, '', { Allow: 'GET, HEAD' });
  if (!['/', `/${REPORT_FILE}`].includes(request.url?.split('?')[0] ?? ''))
    return send(404, 'Not found.');
  try {
    const { mtimeMs, size } = statSync(path);
    const ETag = `"${mtimeMs}-${size}"`;
    if (request.headers['if-none-match'] === ETag) return send(304);
    const page = readFileSync(path, 'utf8').replace('</head>', `<meta name="${LIVE_MARK}"></head>`);
    send(200, page, { ETag });
  } catch {
    send(200, WAITING);
  }
}

/** Port 0 takes any that is free. The page follows the run for as long as it is open. */
export async function serveReport(
  directory: string,
  port = 0,
): Promise<{ url: string; server: Server }> {
  const { createServer } = await import('node:http');
  const path = join(directory, REPORT_FILE);
  const server = createServer((request, response) => answer(path, request, response));
  await new Promise<void>((listening, failed) =>
    server.once('error', failed).listen(port, LOOPBACK, listening),
  );
  return { url: `http://${LOOPBACK}:${(server.address() as { port: number }).port}/`, server };
}
