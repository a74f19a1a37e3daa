id: retry
summary: Repeats storage and outbound calls after a transient error, where that is harmless.
transforms: Call → RetriedCall
per_route: true
system_routes: true
config:
  max_attempts: { type: integer, minimum: 1, maximum: 100, default: 3 }
  backoff: { enum: [constant, exponential, fibonacci], default: exponential }
  base_delay_ms: { type: integer, minimum: 0, default: 100 }
packages:
  cockatiel: ^3.2.1
