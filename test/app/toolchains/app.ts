// One app with many forms of sends, for the real linters and formatters to look at.

const HANDLERS = `
const books = [{ id: 1, title: 'A title that is long enough to matter', tags: ['new'] }];

/** Lists the books. */
const list = (req, res) => res.json(books);

const controller = {
  show: (req, res) => res.status(200).json(books[0]),
  titles(req, res) {
    res.json(books.map((book) => book.title));
  },
};

function create(req, res) {
  if (!req.body) return res.status(400).json({ message: 'There is no body' });
  const id = books.length;
  return res.status(201).location('/books/1').json({ id });
}

function search(req, res, next) {
  Promise.resolve(books).then((found) => res.send(found)).catch(next);
}

function summary(req, res) {
  const numberOfBooksInTheWholeCollection = books.length;
  res.json({
    count: numberOfBooksInTheWholeCollection,
    first: books[0],
  });
}

function totals(request, response) {
  const numberOfBooksOnTheShelves = books.length;
  response.json([numberOfBooksOnTheShelves, numberOfBooksOnTheShelves, numberOfBooksOnTheShelves]);
}

function byKind(req, res) {
  switch (req.query.kind) {
    case 'all':
      return res.json(books);
    default:
      return res.status(404).json({ message: 'No such kind' });
  }
}

const router = express.Router();
router.get('/', list);
router.post('/', create);
router.get('/show', controller.show);
router.get('/titles', controller.titles);
router.get('/search', search);
router.get('/summary', summary);
router.get('/totals', totals);
router.get('/kind', byKind);
router.get('/first', (req, res) => res.json(books[0]));
`;

export function appFiles(kind: 'commonjs' | 'esm' | 'typescript'): Record<string, string> {
  const extension = kind === 'typescript' ? 'ts' : 'js';
  const load = (name: string, from: string) =>
    kind === 'commonjs'
      ? `const ${name} = require('${from}');`
      : `import ${name} from '${from}${kind === 'esm' && from.startsWith('.') ? '.js' : ''}';`;
  const give = (name: string) =>
    kind === 'commonjs' ? `module.exports = ${name};` : `export default ${name};`;
  const head = `${load('express', 'express')}\n`;
  return {
    [`src/app.${extension}`]: `${head}${kind === 'esm' ? '\n' : ''}${load('router', './routes/books')}
${load('version', './version')}

const app = express();
app.use(express.json());
app.use('/books', router);
app.get('/version', (_req, res) => {
  res.send({ version });
});
app.get('/name', (_req, res) => res.json('Books'));

${give('app')}
`,
    [`src/version.${extension}`]: `${give("'1.0'")}\n`,
    [`src/routes/books.${extension}`]: `${head}${HANDLERS}\n${give('router')}\n`,
  };
}

/** Loads the app and calls each route, so that its own code is covered in full. */
export const visitAll = (load: string) => `const visitAll = async () => {
  const server = ${load}.listen(0, '127.0.0.1');
  await new Promise((resolve) => server.on('listening', resolve));
  const url = 'http://127.0.0.1:' + server.address().port;
  const paths = ['', '/show', '/titles', '/search', '/summary', '/totals', '/kind', '/kind?kind=all', '/first'];
  for (const path of paths) await (await fetch(url + '/books' + path)).text();
  await (await fetch(url + '/books', { method: 'POST' })).text();
  for (const path of ['/version', '/name']) await (await fetch(url + path)).text();
  server.close();
  server.closeAllConnections();
};
`;
