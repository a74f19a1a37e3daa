// Hand-written code for the generator's benchmarks to work on.
const times = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));

/** The same API as `resourceProject`, as tsoa's controllers. */
export function tsoaProject(count: number): Record<string, string | object> {
  const controllers = times(count, (index) => [
    `src/kind${index}Controller.ts`,
    controller(`Kind${index}Item`),
  ]);
  return {
    ...Object.fromEntries(controllers),
    'src/app.ts': 'export {};\n',
    'package.json': { name: 'peer', version: '1.0.0' },
    'tsconfig.json': {
      compilerOptions: { experimentalDecorators: true, target: 'ES2022', module: 'commonjs' },
    },
    'tsoa.json': {
      entryFile: 'src/app.ts',
      noImplicitAdditionalProperties: 'throw-on-extras',
      controllerPathGlobs: ['src/*Controller.ts'],
      spec: { outputDirectory: 'build', specVersion: 3 },
      routes: { routesDir: 'build' },
    },
  };
}

function controller(name: string): string {
  return `import { Body, Controller, Delete, Get, Patch, Path, Post, Put, Query, Route, SuccessResponse } from 'tsoa';

export interface ${name}Input {
  /** @minLength 1 @maxLength 100 */
  name: string;
  note?: string | null;
  status?: 'open' | 'closed';
  /** @isInt @minimum 1 @maximum 5 */
  rank: number;
  labels: string[];
}
export interface ${name}Patch { name?: string; note?: string | null; status?: 'open' | 'closed'; rank?: number; labels?: string[] }
export interface ${name} extends ${name}Input { id: string; created_at: string; updated_at: string }
export interface ${name}Page { items: ${name}[]; total: number; page: number; size: number; pages: number }

@Route('${name.toLowerCase()}s')
export class ${name}Controller extends Controller {
  @SuccessResponse(201) @Post() async create${name}(@Body() body: ${name}Input): Promise<${name}> { throw body; }
  @Get() async list${name}(@Query() page = 1, @Query() size = 20, @Query() sort?: string, @Query() status?: 'open' | 'closed'): Promise<${name}Page> { throw page; }
  @Get('{id}') async get${name}(@Path() id: string): Promise<${name}> { throw id; }
  @Put('{id}') async replace${name}(@Path() id: string, @Body() body: ${name}Input): Promise<${name}> { throw body; }
  @Patch('{id}') async update${name}(@Path() id: string, @Body() body: ${name}Patch): Promise<${name}> { throw body; }
  @Delete('{id}') async delete${name}(@Path() id: string): Promise<void> { throw id; }
}
`;
}

/** An Express app with `sends` JSON sends, spread evenly over `files` files. */
export function handWrittenApp(sends: number, files: number): Record<string, string | object> {
  const routes = times(
    sends / files,
    (index) => `router.get('/r${index}', (req, res) => {\n  res.json({ n: ${index} });\n});\n`,
  );
  const router = `import { Router } from 'express';\n\nexport const router = Router();\n${routes.join('')}`;
  const imports = times(
    files,
    (index) => `import { router as r${index} } from './routes/r${index}.js';\n`,
  );
  const mounts = times(files, (index) => `app.use('/m${index}', r${index});\n`);
  return {
    ...Object.fromEntries(times(files, (index) => [`routes/r${index}.js`, router])),
    'app.js': `import express from 'express';\n${imports.join('')}\nconst app = express();\n${mounts.join('')}`,
    'package.json': { name: 'app', type: 'module', dependencies: { express: '^5.0.0' } },
    'specs/transformations.yaml': 'transformations: []\n',
  };
}
