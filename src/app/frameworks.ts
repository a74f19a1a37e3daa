import { posix } from 'node:path';
import { dependenciesOf } from './packages.js';
import type { AppProject } from './project.js';

const FRAMEWORKS = {
  '@nestjs/core': 'NestJS',
  fastify: 'Fastify',
  koa: 'Koa',
  hono: 'Hono',
  '@hapi/hapi': 'hapi',
  '@loopback/core': 'LoopBack',
  '@feathersjs/feathers': 'Feathers',
  'routing-controllers': 'routing-controllers',
  sails: 'Sails',
};

/** The framework, other than plain Express, that the package in `folder` depends on. */
export function otherFrameworkOf(project: AppProject, folder: string): string | undefined {
  const packages = dependenciesOf(project.readJson(posix.join(folder, 'package.json')));
  return Object.entries(FRAMEWORKS).find(([name]) => packages.has(name))?.[1];
}
