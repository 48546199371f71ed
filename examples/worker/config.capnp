using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [(name = "policy", worker = (
    modules = [(name = "worker", esModule = embed "bundle.js")],
    compatibilityDate = "2026-01-01",
  ))],
  sockets = [(name = "http", address = "127.0.0.1:8065", http = (), service = "policy")],
);
