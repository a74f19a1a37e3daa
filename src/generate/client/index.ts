import type { Files } from '../../files.js';
import { identifier } from '../../model/names.js';
import { errorsOf } from '../../model/operation-errors.js';
import type { Service } from '../../model/service.js';
import { authConfigOf } from '../../model/standards/auth.js';
import { withBatchErrors } from '../../model/standards/batch-errors.js';
import { errorFormatOf } from '../../model/standards/envelope.js';
import { featuresOf } from '../../standards/view.js';
import { withNotice } from '../notice.js';
import { clientPackageFile } from '../packages.js';
import { typesFile } from '../schema-types.js';
import { renderAll, templateText } from '../templates.js';
import { Code, docComment, literal } from '../text.js';
import { errorFiles } from './errors.js';
import { routesView } from './routes.js';
import { plainCall, readingType } from './rows.js';
import { inputOf, mergePatchInputOf, successOf } from './signatures.js';

/** Relative to templates/service/. */
const TEMPLATES = '../client/';

const RUNTIME = ['body', 'connect', 'parameters', 'plain', 'response', 'result', 'route', 'styles'];

/** The client's npm project. A plain service's client expects no envelope. */
export function clientFiles(service: Service, standardized: boolean, packageName: string): Files {
  const onWire = standardized ? service : { ...service, standards: [] };
  const example = service.operations.find(
    (each) => each.method === 'GET' && inputOf(each).optional,
  );
  const format = errorFormatOf(onWire);
  const protocol = {
    requestIdHeader: featuresOf(service.standards).requestIdHeader,
    csrf: authConfigOf(onWire.standards)?.transport.includes('cookie') ?? false,
    scheme: authConfigOf(service.standards)?.scheme ?? 'Bearer',
    readError: format && new Code('readError'),
  };
  const views: Record<string, object> = {
    'src/index.ts': {
      protocol: new Code(literal(protocol, 2, '  const protocol = '.length)),
      format: format?.kind,
      isCustom: format?.kind === 'custom',
    },
    'src/operations.ts': operationsView(onWire),
    'src/routes.ts': { routes: routesView(onWire) },
    'README.md': {
      title: service.title,
      name: packageName,
      example: example && identifier(example.id),
    },
    'tsconfig.json': {},
    '.gitignore': {},
    '.prettierignore': {},
  };
  const files: Files = new Map([
    ['package.json', clientPackageFile(packageName)],
    ['src/types.ts', typesFile(format ? withBatchErrors(service, format.schema) : service.schemas)],
    ...errorFiles(service, format, TEMPLATES),
    ...renderAll(views, TEMPLATES),
  ]);
  for (const name of [...RUNTIME, ...(service.resources.length > 0 ? ['rows'] : [])]) {
    files.set(`src/${name}.ts`, templateText(`${TEMPLATES}src/${name}.ts`) as string);
  }
  return new Map([...files].map(([file, text]) => [file, withNotice(file, text)]));
}

function operationsView(service: Service): object {
  // Most operations share their errors with many others, so each set is spelled out once.
  const sets = new Map<string, { name: string; codes: string[] }>();
  const operations = service.operations.map((operation) => {
    const { id, method, path, summary, description, deprecated } = operation;
    const codes = errorsOf(operation, service).map(({ code }) => code);
    const key = codes.join('\n');
    const set = sets.get(key) ?? {
      name: `Errors${sets.size + 1}`,
      codes: codes.map((code) => literal(code)),
    };
    sets.set(key, set);
    const words = [`${summary} (${method} ${path}).`, description, deprecated ? '@deprecated' : ''];
    return {
      heading: docComment(words.join(' '), 2),
      name: identifier(id),
      ...inputOf(plainCall(operation)),
      mergePatch: mergePatchInputOf(operation),
      success: successOf(operation),
      errors: set.name,
      reading: readingType(operation),
    };
  });
  const text = operations.map(({ type, success }) => type + success).join();
  return {
    operations,
    sets: [...sets.values()],
    usesTypes: text.includes('types.'),
    readings: operations.filter(({ reading }) => reading),
    usesHeaders: text.includes('AnyHeaders'),
  };
}
