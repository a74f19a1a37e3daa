// Preloaded into a service with `--import`: its clock runs CLOCK_OFFSET_MS ahead of the real one.
const RealDate = Date;
const now = () => RealDate.now() + Number(process.env.CLOCK_OFFSET_MS);

globalThis.Date = new Proxy(RealDate, {
  construct: (target, values, newTarget) =>
    Reflect.construct(target, values.length > 0 ? values : [now()], newTarget),
  get: (target, key) => (key === 'now' ? now : target[key]),
});
