id: propagation
summary: Gives Env a fetch that passes on the request id, the trace and the deadline.
transforms: Call → CorrelatedCall
system_routes: true
inside:
  tracing: the trace would skip this service's spans
outside:
  timeout: the caller's deadline would be ignored
headers:
  request:
    - name: X-Timeout-Ms
      description: How many milliseconds the caller will wait. It can only shorten the timeout.
env:
  fetch: Calls another service under the timeout, retry and circuit breaker, as this request.
