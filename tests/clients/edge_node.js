// A Sparkplug edge node on Eclipse Tahu's client. The test is its PLC, and talks to it in lines of JSON.
// In: {time, values} by metric name, such as Station1/Block. Out: what the PLC sees of Next, at each write.
// Each group of metrics is a template instance. The client has no primary host, so that part is done here.
const readline = require("node:readline");
const sparkplug = require("sparkplug-client");

const [serverUrl, username, password, hostId] = process.argv.slice(2);
const TYPES = { Block: "String", State: "Int16", Hold: "Boolean", Version: "UInt32" };
const values = { "Next/Block": "", "Next/Version": 0, "Next/Hold": true };
let client, now;
let hostIsOnline = false;
let stored = [];

const aliasOf = (instance) => Object.keys(values).findIndex((name) => name.startsWith(`${instance}/`)) + 1;

function instances(changes, { named = false, ...flags } = {}) {
  const groups = {};
  for (const [path, value] of Object.entries(changes)) {
    const [instance, name] = path.split("/");
    (groups[instance] ??= []).push({ name, type: TYPES[name], value });
  }
  return Object.entries(groups).map(([instance, metrics]) => ({
    ...(named && { name: instance }),
    alias: aliasOf(instance),
    type: "Template",
    timestamp: now,
    value: { templateRef: instance.replace(/\d+$/, ""), isDefinition: false, metrics },
    ...flags,
  }));
}

function beBorn() {
  const definition = (name, members) => ({
    name,
    type: "Template",
    value: { isDefinition: true, metrics: members.map((each) => ({ name: each, type: TYPES[each], value: null })) },
  });
  const metrics = [
    { name: "Node Control/Rebirth", type: "Boolean", value: false },
    definition("Station", ["Block", "State"]),
    definition("Next", ["Block", "Version", "Hold"]),
  ];
  client.publishNodeBirth({ timestamp: now, metrics });
  client.publishDeviceBirth("plc", { timestamp: now, metrics: instances(values, { named: true }) });
  if (stored.length) client.publishDeviceData("plc", { timestamp: now, metrics: stored });
  stored = [];
}

function set(changes) {
  const changed = Object.fromEntries(Object.entries(changes).filter(([name, value]) => values[name] !== value));
  Object.assign(values, changed);
  if (!client || !Object.keys(changed).length) return;
  if (hostIsOnline) client.publishDeviceData("plc", { timestamp: now, metrics: instances(changed) });
  else stored.push(...instances(changed, { isHistorical: true }));
}

function write(name, value) {
  set({ [name]: value });
  const [block, version, hold] = ["Block", "Version", "Hold"].map((each) => values[`Next/${each}`]);
  console.log(JSON.stringify({ block, version, hold, hostIsOnline }));
}

function connect() {
  client = sparkplug.newClient({ serverUrl, username, password, groupId: "yard", edgeNode: "edge", clientId: "edge", keepalive: 60 });
  client.on("birth", () => client.subscribeTopic(`spBv1.0/STATE/${hostId}`, { qos: 1 }));
  client.on("close", () => {
    hostIsOnline = false;
    write("Next/Hold", true);
  });
  client.on("ncmd", ({ metrics }) => {
    if (hostIsOnline && metrics.some(({ name, value }) => name === "Node Control/Rebirth" && value)) beBorn();
  });
  client.on("dcmd", (_, { metrics }) => {
    for (const { name, value } of metrics) for (const member of value.metrics) write(`${name}/${member.name}`, member.value);
  });
  // The client takes every message for protobuf, so STATE has to be taken from it first.
  const [decode] = client.client.listeners("message");
  client.client.removeAllListeners("message").on("message", (topic, data) => {
    if (!topic.includes("/STATE/")) return decode(topic, data);
    hostIsOnline = JSON.parse(data).online;
    if (hostIsOnline) beBorn();
    write("Next/Hold", values["Next/Hold"]);
  });
}

readline
  .createInterface({ input: process.stdin })
  .on("line", (line) => {
    const message = JSON.parse(line);
    now = message.time;
    set(message.values);
    if (!client) connect();
  })
  .on("close", () => process.exit());
