out: service
