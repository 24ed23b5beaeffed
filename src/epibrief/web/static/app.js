// Sends each form whole, as text, and puts what comes back in its place. It decides nothing.
"use strict";

const turns = {};
const timers = {};
const formOf = (name) => document.querySelector(`form[data-form="${name}"]`);
const part = (name, end) => document.getElementById(`${name}-${end}`);
const tell = (name, value) => Shiny.setInputValue(name, value, { priority: "event" });

function send(name, wait = 0) {
  const turn = (turns[name] = (turns[name] || 0) + 1);
  part(name, "status").textContent = "Working…";
  part(name, "results").setAttribute("aria-busy", "true");
  clearTimeout(timers[name]);
  timers[name] = setTimeout(() => {
    const values = Object.fromEntries(new FormData(formOf(name)));
    tell(name, { ...values, turn, narrow: part(name, "status").offsetWidth < 520 });
  }, wait);
}

function showProblem(name, beside, problem) {
  for (const note of formOf(name).parentElement.querySelectorAll(".problem")) note.textContent = "";
  for (const input of formOf(name).querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
  if (!problem) return;
  const input = beside && part(name, beside);
  part(name, input ? `${beside}-error` : "error").textContent = problem;
  if (!input) return;
  input.ariaInvalid = "true";
  input.closest("details")?.setAttribute("open", "");
}

function setValue(input, text) {
  input.value = text;
  const slider = input.parentElement.querySelector("[type=range]");
  if (slider) slider.value = text;
}

function newCases(form) {
  // What was chosen for one file's columns says nothing of the next one's.
  for (const input of form.querySelectorAll("[name^=role_], [name=by], [name=sheet], [name=date_order], [name=as_of]")) {
    input.value = "";
  }
  part(form.dataset.form, "links").value = "";
}

function load(input) {
  const [file] = input.files;
  const name = input.form.dataset.form;
  const role = input.dataset.file;
  if (!file) return;
  if (file.size > Number(input.dataset.limit)) {
    input.value = "";
    return showProblem(name, role, input.dataset.tooLarge);
  }
  const reader = new FileReader();
  reader.onerror = () => showProblem(name, role, "The file could not be read. Choose it again.");
  reader.onload = () => {
    tell(`${name}_load`, { role, name: file.name, content: reader.result.split(",").pop() });
    if (role === "scenario") return void (input.value = "");
    if (role === "file") newCases(input.form);
    send(name);
  };
  reader.readAsDataURL(file);
}

document.addEventListener("submit", (event) => event.preventDefault());

document.addEventListener("input", ({ target }) => {
  const name = target.form?.dataset.form;
  if (!name) return;
  if (target.type === "file") return load(target);
  if (target.name === "bundled") return tell(`${name}_load`, target.value);
  if (target.type === "range") target.nextElementSibling.value = target.value;
  else if (target.parentElement.matches(".with-slider")) target.previousElementSibling.value = target.value;
  send(name, ["text", "textarea"].includes(target.type) ? 350 : 100);
});

document.addEventListener("click", ({ target }) => {
  if (target.id !== "outbreak-demo") return;
  newCases(target.form);
  part("outbreak", "file").value = "";
  part("outbreak", "pathogen").value = document.querySelector("h1").dataset.demoPathogen;
  tell("outbreak_load", { demo: true });
  send("outbreak");
});

// A file dropped anywhere on the Outbreak page is a case list; the browser must not open it.
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  const input = part("outbreak", "file");
  if (event.target.type === "file" || !event.dataTransfer.files.length) return;
  event.preventDefault();
  if (!input.offsetParent) return;
  input.files = event.dataTransfer.files;
  load(input);
});

$(document).on("shown.bs.tab", ({ target }) => {
  const name = target.dataset.value;
  if (name !== "outbreak" && !turns[name]) send(name);
});

$(document).on("shiny:connected", () => {
  Shiny.addCustomMessageHandler("outcome", ({ form, turn, html, command, problem, beside, choices }) => {
    if (turn !== turns[form]) return;
    for (const [name, options] of Object.entries(choices)) {
      const select = part(form, name);
      const chosen = select.value;
      select.replaceChildren(...options.map(([value, text]) => new Option(text, value)));
      select.value = chosen;
      if (select.selectedIndex < 0) select.selectedIndex = 0;
    }
    showProblem(form, beside, problem);
    part(form, "answer").innerHTML = html;
    part(form, "peek").textContent = part(form, "answer").querySelector(".verdict p")?.textContent ?? "";
    part(form, "command").textContent = command;
    part(form, "results").hidden = !html; // an old answer never stands beside new values
    part(form, "results").setAttribute("aria-busy", "false");
    part(form, "status").textContent = problem && beside ? "No answer: see the marked input." : "";
  });
  Shiny.addCustomMessageHandler("fill", ({ form, values }) => {
    for (const [name, text] of Object.entries(values)) {
      if (formOf(form).elements[name]) setValue(formOf(form).elements[name], text);
    }
    send(form);
  });
  Shiny.addCustomMessageHandler("refuse", ({ form, beside, problem }) => showProblem(form, beside, problem));
  document.body.dataset.ready = "true";
});
