import { mkdir, rename, writeFile } from 'node:fs/promises';
import { InvoiceError } from '../../domain/errors.js';
import { err, ok, type CustomOperation } from '../../domain/index.js';

export const uploadPdf: CustomOperation<'upload_pdf'> = async (env, { row, body }) => {
  if (row.status !== 'draft') return err(InvoiceError.notDraft({ status: row.status }));
  const file = `${env.settings.pdf_folder}/${row.id}.pdf`;
  await mkdir(env.settings.pdf_folder, { recursive: true });
  // Renamed into place, so that a download never gets half a file.
  await writeFile(`${file}.part`, body.stream());
  await rename(`${file}.part`, file);
  return ok();
};
