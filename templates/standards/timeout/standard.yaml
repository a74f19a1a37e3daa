id: timeout
summary: Responds with 504 when a request takes too long, and aborts its work.
transforms: Work → BoundedWork
per_route: true
system_routes: true
config:
  # Node runs a timer with a longer delay at once.
  default_ms: { type: integer, minimum: 1, maximum: 2147483647, default: 5000 }
errors:
  - code: service/timeout
    http_status: 504
    message:
      en: The request took too long
      zh: 请求超时
      ja: リクエストがタイムアウトしました
