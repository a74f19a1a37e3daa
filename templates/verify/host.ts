// Runs one service for `stdgen verify`, on that service's own test helpers and packages.
import { hostApi } from './api.js';
import { serve } from './serve.js';

serve(await hostApi(process.argv[2] ?? ''));
