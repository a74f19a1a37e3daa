import { open } from 'node:fs/promises';
import { err, notFound, ok, type CustomOperation } from '../../domain/index.js';

export const downloadPdf: CustomOperation<'download_pdf'> = async (env, { row }) => {
  try {
    const file = await open(`${env.settings.pdf_folder}/${row.id}.pdf`);
    return ok({ body: file.createReadStream(), name: `${row.year}-${row.number}.pdf` });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return err(notFound());
    throw error;
  }
};
