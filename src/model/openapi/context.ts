import type { OpenApiSpec } from '../../spec/openapi/types.js';
import type { SharedContext } from '../api/context.js';
import type { Reporter } from '../reporter.js';
import type { Library } from './schemas/library.js';
import type { Views } from './schemas/views.js';

/** What is shared while an OpenAPI document is being turned into the model. */
export interface OpenApiContext extends SharedContext {
  spec: OpenApiSpec;
  root: Reporter;
  library: Library;
  views: Views;
}
