// The sheet as editable cells. Row 0 has the headers. Users' text is only ever set as text.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const tableRow = (...cells) => element("tr", {}, ...cells);
export const tableOf = (head, body) =>
  element("table", {}, element("thead", {}, ...head), element("tbody", {}, ...body));

// Excel copies cells between tabs, and quotes those that hold a tab, a line break or a quote.
export function pastedRows(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"(?=[\t\r\n]|$)|([^\t\r\n]*))(\t|\r\n|\r|\n|$)/g;
  for (const [, quoted, plain, end] of text.replace(/[\r\n]+$/, "").matchAll(cell)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s*[\r\n]\s*/g, " "));
    if (!end) break;
    if (end !== "\t") rows.push([]);
  }
  return rows;
}

export function rectangular(rows) {
  const width = Math.max(1, ...rows.map((row) => row.length));
  return rows.map((row) => Array.from({ length: width }, (_, at) => row[at] ?? ""));
}

export class Grid {
  // `on` has edit(row, column, text), replace(rows, whole), refuse(message) and help(text).
  constructor(holder, columns, most, on) {
    this.holder = holder;
    this.columns = columns;
    this.most = most;
    this.on = on;
    holder.addEventListener("input", ({ target }) => on.edit(...this.placeOf(target), target.value));
    holder.addEventListener("paste", (event) => this.paste(event));
    holder.addEventListener("keydown", (event) => this.move(event));
    holder.addEventListener("focusin", ({ target }) => target.dataset.row && this.entered(target));
  }

  placeOf(input) {
    return [Number(input.dataset.row), Number(input.dataset.column)];
  }

  meaning(header) {
    const name = header.replace(/\s*\(.*/, "");
    return Object.hasOwn(this.columns, name) ? this.columns[name] : { label: "", help: "" };
  }

  show(rows) {
    this.rows = rows;
    const widths = rows[0].map((header, at) =>
      Math.max(4, Math.min(header.length, 24), ...rows.map((row) => Math.min(row[at].length, at ? 9 : 20))),
    );
    this.inputs = rows.map((cells, row) =>
      cells.map((value, column) => {
        const input = element("input", { maxLength: 500, tabIndex: -1, spellcheck: false });
        input.value = value;
        input.style.width = `${widths[column] + 2}ch`;
        input.ariaLabel = row ? `${rows[0][column]}, row ${row + 1}` : `Header ${column + 1}`;
        Object.assign(input.dataset, { row, column });
        return input;
      }),
    );
    const [headers, ...body] = this.inputs;
    const remover = (row) => {
      const onclick = () => {
        this.on.replace(this.rows.toSpliced(row, 1));
        this.focus(Math.min(row, this.rows.length - 1), 0);
      };
      const ariaLabel = `Remove row ${row + 1}`;
      return element("button", { className: "quiet", tabIndex: -1, ariaLabel, onclick }, "Remove");
    };
    const label = ({ value }) => {
      const { label: words } = this.meaning(value);
      return element("small", {}, value.replaceAll("_", " ").startsWith(words) ? "" : words);
    };
    const headings = headers.map((input) => element("th", { scope: "col" }, label(input), input));
    const head = tableRow(element("th", {}, "1"), ...headings, element("th"));
    const stocks = body.map((inputs, at) =>
      tableRow(
        element("th", { scope: "row" }, String(at + 2)),
        ...inputs.map((input) => element("td", {}, input)),
        element("td", {}, remover(at + 1)),
      ),
    );
    this.holder.replaceChildren(tableOf([head], stocks));
    this.tabStop(headers[0]);
  }

  // The grid is one stop for Tab, with its row's Remove button. The arrow keys move within it.
  tabStop(input) {
    for (const stop of this.holder.querySelectorAll("[tabindex='0']")) stop.tabIndex = -1;
    for (const stop of [input, ...input.closest("tr").querySelectorAll("button")]) stop.tabIndex = 0;
  }

  entered(input) {
    this.tabStop(input);
    this.on.help(this.meaning(this.rows[0][this.placeOf(input)[1]]).help);
  }

  focus(row, column) {
    const input = this.inputs[row]?.[column];
    input?.focus();
    input?.select();
    return Boolean(input);
  }

  move(event) {
    const { target, key } = event;
    if (!target.dataset.row || event.shiftKey || event.isComposing) return;
    const [row, column] = this.placeOf(target);
    const step = {
      ArrowUp: [-1, 0],
      ArrowDown: [1, 0],
      Enter: [1, 0],
      ArrowLeft: target.selectionStart === 0 && [0, -1],
      ArrowRight: target.selectionEnd === target.value.length && [0, 1],
    }[key];
    if (step && this.focus(row + step[0], column + step[1])) event.preventDefault();
  }

  paste(event) {
    const pasted = pastedRows(event.clipboardData.getData("text/plain"));
    if (!event.target.dataset.row || (pasted.length === 1 && pasted[0].length === 1)) return;
    event.preventDefault();
    const [top, left] = this.placeOf(event.target);
    const whole = top === 0 && left === 0 && pasted.length > 1 && pasted[0].length > 1;
    if (top + pasted.length > this.most.rows + 1 || pasted.some((row) => left + row.length > this.most.columns)) {
      return this.on.refuse(`The sheet holds at most ${this.most.rows} stocks and ${this.most.columns} columns.`);
    }
    const rows = whole ? [] : this.rows.map((row) => [...row]);
    pasted.forEach((cells, down) => {
      rows[top + down] ??= [];
      cells.forEach((text, across) => (rows[top + down][left + across] = text));
    });
    this.on.replace(rectangular(rows), whole);
    this.focus(top, left);
  }

  mark(errors) {
    for (const input of this.holder.querySelectorAll("[aria-invalid]")) {
      input.removeAttribute("aria-invalid");
      input.title = "";
    }
    for (const { message, cells } of errors) {
      for (const [row, column] of cells ?? []) {
        const input = this.inputs[row]?.[column ?? 0];
        if (input) Object.assign(input, { ariaInvalid: "true", title: message });
      }
    }
  }
}
