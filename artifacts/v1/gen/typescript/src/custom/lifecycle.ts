// This file may export onStart, onStop, onError and beforeStandards. For example:
//
// import type { Lifecycle } from '../domain/index.js';
//
// export const onError: Lifecycle['onError'] = (env, { error }) => tracker.capture(error);

export {};
