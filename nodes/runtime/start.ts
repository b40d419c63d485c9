import type { Node, NodeAPI, NodeDef } from "node-red";
import { asFieldstationError } from "../core/errors";
import type { Behaviour, NodeDefinition } from "./definition";
import { readSettings } from "./fields";
import { NodeHost, started } from "./host";

function create(node: Node, host: NodeHost, definition: NodeDefinition, config: NodeDef): Behaviour {
  try {
    const behaviour = definition.create(host, readSettings(definition.fields, { ...config }));
    started.set(node, behaviour);
    return behaviour;
  } catch (thrown) {
    const error = asFieldstationError(thrown);
    started.set(node, error);
    host.status("error", error.status);
    node.error(error);
    return {
      input() {
        throw error;
      },
    };
  }
}

/** Runs a definition as a Node-RED node. This is the one place that catches, so that no input can end the process. */
export function startNode(RED: NodeAPI, node: Node, definition: NodeDefinition, config: NodeDef): void {
  const host = new NodeHost(RED, node);
  const behaviour = create(node, host, definition, config);

  function fail(thrown: unknown, done: (error: Error) => void): void {
    const error = asFieldstationError(thrown);
    host.markFailure(error);
    done(error);
  }

  function succeed(done: () => void): void {
    host.clearFailure();
    done();
  }

  node.on("input", (msg, send, done) => {
    let pending;
    try {
      pending = behaviour.input?.(msg, send);
    } catch (error) {
      fail(error, done);
      return;
    }
    if (!pending) succeed(done);
    else
      pending.then(
        () => succeed(done),
        (error: unknown) => fail(error, done),
      );
  });

  node.on("close", (removed: boolean, done: () => void) => {
    (async () => behaviour.close?.(removed))()
      .catch((error: unknown) => node.error(asFieldstationError(error)))
      .finally(done);
  });
}
