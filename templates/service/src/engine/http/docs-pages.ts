import { createRequire } from 'node:module';
import { basename, dirname } from 'node:path';
import type { Router } from 'express';
import { forwardedPrefix } from '../runtime/forwarded-prefix.js';

interface Viewer {
  path: string;
  /** Finds the style sheets and scripts in its package. */
  files: () => string[];
  /** The script that mounts the viewer on the element `#api`. */
  start: string;
}

const require = createRequire(import.meta.url);

/** Relative to the start script's own URL, which includes any proxy prefix. */
const DOCUMENT_URL = "new URL('../../openapi.json', document.currentScript.src).pathname";

const VIEWERS: readonly Viewer[] = [
  {
    path: '/docs',
    files: () => [
      require.resolve('swagger-ui-dist/swagger-ui.css'),
      require.resolve('swagger-ui-dist/swagger-ui-bundle.js'),
    ],
    start: `SwaggerUIBundle({
      url: ${DOCUMENT_URL},
      dom_id: '#api',
      deepLinking: true,
      validatorUrl: null,
      requestInterceptor(request) {
        const csrf = /(?:^|; )csrf_token=([^;]+)/.exec(document.cookie);
        if (csrf) request.headers['X-CSRF-Token'] ??= csrf[1];
        return request;
      },
    });`,
  },
  {
    path: '/redoc',
    files: () => [require.resolve('redoc/bundles/redoc.standalone.js')],
    start: `Redoc.init(${DOCUMENT_URL}, { sanitize: true }, document.getElementById('api'));`,
  },
];

/**
 * Nothing may come from elsewhere: not an image in a description, nor the logo that ReDoc asks for.
 * Both viewers write styles inline, and ReDoc searches in a worker that it makes from a blob.
 */
const POLICY = [
  "default-src 'self'",
  "img-src 'self' data: blob:",
  "style-src 'self' 'unsafe-inline'",
  'worker-src blob:',
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'self'",
].join('; ');

const START_SCRIPT = 'start.js';

/** Swagger UI at `/docs` and ReDoc at `/redoc`, from the service's own packages. */
export function registerDocsPages(router: Router, title: () => Promise<string>): void {
  for (const { path, files, start } of VIEWERS) {
    router.get(path, async (req, res) => {
      const names = [...files().map((file) => basename(file)), START_SCRIPT];
      const assets = names.map((name) => `${forwardedPrefix(req)}${path}/assets/${name}`);
      res.vary('X-Forwarded-Prefix');
      res.set('Content-Security-Policy', POLICY).send(page(await title(), assets));
    });

    router.get(`${path}/assets/:name`, (req, res, next) => {
      const { name } = req.params;
      if (name === START_SCRIPT) return void res.type('js').send(start);
      const file = files().find((each) => basename(each) === name);
      if (!file) return next();
      // Without a root, a folder such as `.pnpm` on the way would hide the file.
      res.sendFile(name, { root: dirname(file) });
    });
  }
}

function page(title: string, assets: readonly string[]): string {
  const tags = assets.map((url) =>
    url.endsWith('.css')
      ? `<link rel="stylesheet" href="${url}">`
      : `<script defer src="${url}"></script>`,
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)}</title>
<link rel="icon" href="data:,">
${tags.join('\n')}
</head>
<body style="margin: 0"><div id="api"></div></body>
</html>
`;
}
