"use strict";

const PAGE_SIZE = 100;
const OFFENDERS_AT_ONCE = 200;
const STANDINGS = ["error", "warning", "excused"];

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const counted = (n) => n.toLocaleString("en");
let matches = []; // of [group, finding]
let firstShown = 0;

// element makes strings into text nodes, so nothing from a file becomes markup.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter((child) => child));
  return made;
}

function button(text, action) {
  const made = element("button", "link", text);
  made.type = "button";
  made.addEventListener("click", action);
  return made;
}

function recordOf(file, id) {
  file.byId ??= new Map((file.records?.list ?? []).map((record) => [record.i, record]));
  return file.byId.get(id);
}

const nameOf = (instance) => [instance.e, instance.n].filter(Boolean).join(" ");

function reference(file, id) {
  const record = recordOf(file, id);
  const made = element(record ? "a" : "span", "", "#" + id);
  if (record) made.href = `#f${file.index}-${id}`;
  made.title = record ? nameOf(record) : "This page does not hold the record.";
  return made;
}

// linked returns text in which each #12 outside quotes leads to its record.
function linked(file, text) {
  const made = document.createDocumentFragment();
  let done = 0;
  for (const found of text.matchAll(/(?<![A-Za-z])'(?:[^']|'')*'|"[^"]*"|#(\d+)/g)) {
    if (!found[1]) continue;
    made.append(text.slice(done, found.index), reference(file, found[1]));
    done = found.index + found[0].length;
  }
  made.append(text.slice(done));
  return made;
}

// The summary.

function countsOf(groups) {
  return STANDINGS.map((standing) => groups.reduce((sum, group) => sum + (group.standing === standing ? group.count : 0), 0));
}

const countCells = (groups) => countsOf(groups).map((n, i) => element("td", `count ${n ? STANDINGS[i] : "faint"}`, counted(n)));

// choose sets a filter, or clears it if it has that value already.
function choose(id, value, groups) {
  byId(id).value = byId(id).value === value ? "" : value;
  if (byId(id).value && groups.length && !groups.some((group) => byId(group.standing).checked)) {
    byId(groups[0].standing).checked = true;
  }
  update();
}

function fileRow(file) {
  const value = String(file.index);
  const chosen = byId("file").value === value;
  const details = chosen || data.files.length === 1 ? [file.work, ...file.notes] : [];
  const name = element("td", "", button(file.path, () => choose("file", value, file.groups)));
  for (const line of details) name.append(element("p", "faint", line));
  return element("tr", chosen && "chosen", name, element("td", "verdict " + file.verdict.replace(" ", "-"), file.verdict), ...countCells(file.groups));
}

function rulesOf(files) {
  const rules = new Map();
  for (const group of files.flatMap((file) => file.groups)) {
    if (!rules.has(group.title)) rules.set(group.title, []);
    rules.get(group.title).push(group);
  }
  const gravestFirst = (a, b) => b.counts[0] - a.counts[0] || b.counts[1] - a.counts[1] || b.counts[2] - a.counts[2];
  return [...rules].map(([title, groups]) => ({ title, groups, counts: countsOf(groups) })).sort(gravestFirst);
}

function ruleRow({ title, groups }) {
  return element("tr", byId("rule").value === title && "chosen",
    element("td", "", button(title, () => choose("rule", title, groups))),
    element("td", "count", counted(new Set(groups.map((group) => group.file)).size)), ...countCells(groups));
}

function fill(parent, children) {
  const fragment = document.createDocumentFragment();
  for (const child of children) fragment.append(child);
  parent.replaceChildren(fragment);
}

// The findings.

function searchText(group, finding) {
  const instances = [finding, ...(finding.o ?? [])].map((each) => `${each.i ? "#" + each.i : ""} ${nameOf(each)}`);
  return (finding.searchText ??= [group.title, ...instances, finding.m, ...(finding.v ?? []), ""].join(" ").toLowerCase());
}

// wordTest finds #12 as a whole number, and any other word anywhere.
function wordTest(word) {
  const number = /^#\d+$/.test(word) && new RegExp(word + "\\D");
  return (text) => (number ? number.test(text) : text.includes(word));
}

function update() {
  const files = byId("file").value ? [data.files[byId("file").value]] : data.files;
  const tests = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean).map(wordTest);
  const groups = files.flatMap((file) => file.groups).filter((group) => [group.title, ""].includes(byId("rule").value));
  matches = [];
  for (const standing of STANDINGS.filter((each) => byId(each).checked)) {
    for (const group of groups.filter((each) => each.standing === standing)) {
      for (const finding of group.findings) {
        if (tests.every((test) => test(searchText(group, finding)))) matches.push([group, finding]);
      }
    }
  }
  fill(byId("files").tBodies[0], data.files.map(fileRow));
  fill(byId("rules").tBodies[0], rulesOf(files).map(ruleRow));
  showPage(0);
}

function instanceLine(file, instance) {
  return [instance.l && element("span", "faint", `line ${instance.l} `), instance.i && reference(file, instance.i), nameOf(instance) && " " + nameOf(instance)];
}

function offenderList(file, offenders) {
  const list = element("ul", "");
  const extend = (from) => {
    for (const offender of offenders.slice(from, from + OFFENDERS_AT_ONCE)) {
      list.append(element("li", "", ...instanceLine(file, offender), offender.x && element("span", "excused", ` excused by the ${offender.x}`)));
    }
    const left = offenders.length - from - OFFENDERS_AT_ONCE;
    if (left <= 0) return;
    const more = element("li", "", button(`${counted(left)} more`, () => { more.remove(); extend(from + OFFENDERS_AT_ONCE); }));
    list.append(more);
  };
  extend(0);
  return list;
}

function findingView(file, finding) {
  return element("div", "finding",
    element("p", "", ...instanceLine(file, finding), (finding.i || finding.e) && ": ", linked(file, finding.m)),
    ...(finding.f ?? []).map((part) => element("pre", "", element("span", "error", "FALSE: "), part.replaceAll("\n", "\n       "))),
    finding.v && element("pre", "", ...finding.v.flatMap((value) => [linked(file, value), "\n"])),
    finding.o && offenderList(file, finding.o));
}

function groupView(group) {
  const cut = group.count - group.findings.length;
  return element("div", "group", element("div", "",
    element("h3", "", element("span", group.standing, group.standing + ": "), group.title),
    element("p", "faint", [`${counted(group.count)} in ${group.file.path}`, group.text && group.origin].filter(Boolean).join("; ")),
    group.text && element("pre", "rule", group.text),
    group.note && element("p", "", group.note),
    cut && element("p", "warning", `This page leaves out ${counted(cut)} of them; --format json lists all.`)));
}

function showPage(first) {
  firstShown = first;
  const page = matches.slice(first, first + PAGE_SIZE);
  const views = [];
  page.forEach(([group, finding], i) => {
    if (group !== page[i - 1]?.[0]) views.push(groupView(group));
    views.at(-1).append(findingView(group.file, finding));
  });
  fill(byId("findings"), views);
  byId("shown").textContent = page.length ? `${counted(first + 1)} to ${counted(first + page.length)} of ${counted(matches.length)}` : "No findings to show.";
  byId("previous").disabled = first === 0;
  byId("next").disabled = first + PAGE_SIZE >= matches.length;
}

// The record, which the address names, so that Back retraces the links.

function recordView(file, record) {
  const parts = record.p.map((part) => ({ ...file.records.layouts[part.k], values: part.v }));
  const text = parts.map((part) => `${part.keyword}(${part.values.join(",")})`).join(" ");
  const rows = parts.flatMap((part) => part.values.map((value, i) => {
    const target = /^#\d+$/.test(value) && recordOf(file, value.slice(1));
    return element("tr", "", element("th", "", part.attributes[i] ?? `parameter ${i + 1}`),
      element("td", "", element("code", "", linked(file, value)), target && element("span", "faint", " " + nameOf(target))));
  }));
  const body = element("tbody", "");
  fill(body, rows);
  const concerns = (finding) => finding.i === record.i || finding.o?.some((offender) => offender.i === record.i);
  return [
    element("h3", "", `#${record.i} ${nameOf(record)}`),
    element("p", "faint", file.path + (record.l ? `, line ${record.l}` : "")),
    element("pre", "", `#${record.i}=`, linked(file, parts.length > 1 ? `(${text});` : `${text};`)),
    element("table", "", body),
    ...file.groups.filter((group) => group.findings.some(concerns))
      .map((group) => element("p", "", element("span", group.standing, group.standing + ": "), group.title)),
  ];
}

function showRecord() {
  const [, index, id] = /^#f(\d+)-(\d+)$/.exec(location.hash) ?? [];
  const record = data.files[index] && recordOf(data.files[index], id);
  fill(byId("record"), record ? recordView(data.files[index], record) : [element("p", "faint", "Choose an instance's number to see its record.")]);
}

function start() {
  byId("totals").textContent = data.totals;
  data.files.forEach((file, index) => {
    file.index = index;
    for (const group of file.groups) group.file = file;
    byId("file").append(new Option(file.path, index));
    if (file.alert) byId("alerts").append(element("p", "", element("b", "", file.path + ": "), file.alert));
  });
  for (const { title } of rulesOf(data.files)) byId("rule").append(new Option(title, title));
  byId("filters").addEventListener("input", update);
  byId("filters").addEventListener("submit", (event) => event.preventDefault());
  byId("previous").addEventListener("click", () => showPage(firstShown - PAGE_SIZE));
  byId("next").addEventListener("click", () => showPage(firstShown + PAGE_SIZE));
  addEventListener("hashchange", () => {
    showRecord();
    byId("record").scrollIntoView({ block: "nearest" });
  });
  update();
  showRecord();
}

start();
