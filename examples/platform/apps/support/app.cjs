const express = require('express');
const { envFor } = require('./standards/env.cjs');

const app = express();
app.use(express.json());

const tickets = [];

app.get('/tickets', (req, res) => {
  res.json(tickets.filter(({ tenant }) => tenant === envFor(req).tenant));
});

app.post('/tickets', (req, res) => {
  const ticket = { id: tickets.length + 1, tenant: envFor(req).tenant, title: req.body?.title };
  tickets.push(ticket);
  res.status(201).json(ticket);
});

app.post('/webhooks/mail', (req, res) => {
  res.sendStatus(204);
});

app.listen(process.env.PORT ?? 3003, '127.0.0.1');
