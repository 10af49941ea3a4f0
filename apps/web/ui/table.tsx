import type { ComponentChildren } from 'preact';
import { count } from '../lib/format.js';
import { refine } from '../lib/router.js';

export interface Column<Row> {
  title: ComponentChildren;
  cell: (row: Row) => ComponentChildren;
  style?: 'number' | 'prose' | 'nowrap';
}

interface TableProps<Row> {
  rows: readonly Row[];
  columns: Column<Row>[];
  /** Too wide for a narrow screen, where each row becomes a block and each cell carries its column's title. */
  wide?: boolean;
}

export function Table<Row>({ rows, columns, wide }: TableProps<Row>) {
  return (
    <div class="scroll">
      <table class={wide ? 'wide' : undefined}>
        <thead>
          <tr>
            {columns.map(({ title, style }) => (
              <th scope="col" class={style}>
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {columns.map(({ title, cell, style }, index) => (
                <td class={style}>
                  {wide && index > 0 && style !== 'prose' && <span class="title">{title}</span>}
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Pager({ page }: { page: { total: number; offset: number; limit: number } }) {
  const { total, offset, limit } = page;
  if (offset === 0 && total <= limit) return null;
  return (
    <nav class="row apart pager" aria-label="Pages">
      <span class="muted small">
        {count(Math.min(offset + 1, total))} to {count(Math.min(offset + limit, total))} of {count(total)}
      </span>
      <span class="row">
        <button disabled={offset === 0} onClick={() => refine({ offset: Math.max(0, offset - limit) || null })}>
          Previous
        </button>
        <button disabled={offset + limit >= total} onClick={() => refine({ offset: offset + limit })}>
          Next
        </button>
      </span>
    </nav>
  );
}
