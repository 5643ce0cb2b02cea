// Stands in for any static host. The page knows Snapline only by its URL.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';

const { APP_PORT = '5173', SNAPLINE_URL = 'http://127.0.0.1:3000' } = process.env;

const file = (url) => () => readFile(new URL(url, import.meta.url));
const pages = new Map([
  ['/', ['text/html', file('public/index.html')]],
  ['/style.css', ['text/css', file('public/style.css')]],
  ['/app.js', ['text/javascript', file('public/app.js')]],
  ['/snapline-client.js', ['text/javascript', file(import.meta.resolve('snapline/client'))]],
  [
    '/config.js',
    ['text/javascript', () => `export const baseUrl = ${JSON.stringify(SNAPLINE_URL)};`],
  ],
]);

const server = createServer(async (request, response) => {
  const [type, read] = pages.get(request.url) ?? [];
  if (!read) return response.writeHead(404).end();
  const body = await read();
  response.writeHead(200, { 'content-type': `${type}; charset=utf-8` }).end(body);
});

server.listen(Number(APP_PORT), '127.0.0.1', () => {
  console.log(`The app is at http://127.0.0.1:${server.address().port}/`);
});
