import express from 'express';
import { HOST, PORT, quote, ROUTE } from './duties.js';

express()
  .get(ROUTE, (req, res) => void res.json(quote(req.params.sku, Number(req.query.quantity))))
  .listen(PORT, HOST);
