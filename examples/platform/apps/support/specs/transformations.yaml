version: '1.0'
extends: '@acme/standards'
