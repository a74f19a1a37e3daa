import { listen } from './support.js';

/** Express 4 and CommonJS, in the style of an old app: tabs, no semicolons, Latin-1, CRLF. */
export const legacyShop = {
  'bin/www': `#!/usr/bin/env node\n${listen("require('../app')")}\n`,
  'app.js': `'use strict'
var express = require('express')
var app = module.exports = express()
process.env.ALLOWED_ORIGINS = 'https://shop.test'
app.set('strict routing', true)
app.set('query parser', 'simple')
app.use(express.json())
require('./routes')(app)
app.use('/own', function (request, response) {
\tresponse.status(404).json({ msg: 'Nothing here' })
})
app.use(function (err, req, res, next) {
\tif (!err.expose || err.status === 400) return next(err)
\tres.status(409)
\tres.send({ error: err.message })
})
`,
  'routes/index.js': `const items = require('../controllers/items')
const router = require('express').Router()
router.param('id', async (req, res, next, id) => { if (id === 'bad') throw new Error('secret'); next() })
router.get('/:id', items.show)

module.exports = (app) => {
\tapp.use('/items', router)
\tapp.get('/strict', (req, res) => res.json(req.query))
\tapp.get('/either', (req, res) => req.query.text ? res.send(req.query.text) : res.send([1]))
\tapp.post('/echo', (_, out) => { out.status(201).location('/items/1').json(_.body).end() })
\tapp.get('/jsonp', (req, res) => res.jsonp({ n: 1 }))
\tapp.get('/empty', (req, res) => res.status(204).json({ gone: true }))
\tapp.get('/csv', (req, res) => require('stream').Readable.from(['a,b\\n']).pipe(res.type('csv')))
\tapp.get('/order', (req, res) => {
\t\tconst steps = []
\t\tconst same = res.status(steps.push('status') + 199).json({ steps, n: steps.push('body') }) === res
\t\tconsole.log('the call gave res: ' + same)
\t})
\tapp.get('/hook', (req, res) => res.json({ challenge: 1 })) // stdgen-ignore
\tapp.get('/health', (req, res) => res.json({ ok: true }))
\tapp.get('/rpc/ping', (req, res) => res.json({ jsonrpc: '2.0' }))
\tapp.get('/clash', (req, res, next) => next(Object.assign(new Error('Taken'), { expose: true })))
\tapp.get('/rejects', async () => { await null; throw new Error('secret') })
}
`,
  'controllers/items.js': Buffer.from(
    `// Größe\r\nconst envelope = (item) => ({ item })\r\nexports.show = function (req, res) {\r\n\tif (req.params.id === '0') return res.status(404).json({ message: 'No such item' })\r\n\tres.json(envelope(req.params.id))\r\n}`,
    'latin1',
  ),
  'specs/transformations.yaml': `transformations:
  - { id: response_format, applies_to: { exclude: [/rpc/*] } }
`,
};

/** Express 5 and ES modules: the app is local to a function, and mounts another. */
export const modernApi = {
  'package.json': '{ "type": "module" }\n',
  'src/server.js': `import { makeApp } from "./app.js";
import admin from "./admin.js";
const app = makeApp();
app.use("/admin", admin);
app.get("/late", async (req, res) => {
    const reply = await Promise.resolve(new Response("[3]"));
    res.json({ success: true, data: await reply.json() });
});
${listen('app')};
`,
  'src/app.js': `import express from "express";

export function makeApp() {
    const app = express();
    app.enable("case sensitive routing");
    app.get("/Case", (req, res) => res.send({ n: 1 }));
    app.use((error, req, res, next) => res.status(500).json({ message: "Our own words" }));
    return app;
}
`,
  'src/admin.js': `import express from "express";
const admin = express();
admin.get("/stats", (request, response) => response.json([2]));
export default admin;
`,
};

/** TypeScript: the app is a class field, and the handlers are methods with typed responses. */
export const typedService = {
  'src/server.ts': `import express = require('express');
import { Books } from './books';

class Server {
  readonly app = express();

  constructor(books: Books) {
    this.app.get('/books', books.list);
    this.app.get('/books/:id', books.show);
  }
}

const server = new Server(new Books()).app.listen(0, '127.0.0.1', () => {
  console.log('port ' + (server.address() as { port: number }).port);
});
`,
  'src/books.ts': `import type { Request, Response } from 'express';

export class Books {
  list = (_req: Request, res: Response<{ kind: 'novel' }[]>): void => {
    res.json([{ kind: 'novel' }]);
  };

  show(_req: Request, res: Response): Response {
    return res.status(404).send({ message: 'No such book' });
  }
}
`,
};
