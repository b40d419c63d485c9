import type { Failure } from "../runtime/admin";
import type { Suggestion } from "../runtime/fields";
import type { Form } from "./form";

export type Outcome<T> = { readonly ok: true; readonly value: T } | ({ readonly ok: false } & Failure);

function failure({ status, responseJSON }: JQuery.jqXHR): Failure {
  if (status === 400 && responseJSON) return responseJSON as Failure;
  const refused = status === 401 || status === 403;
  return { code: "", message: refused ? "Your account may not do this." : "Node-RED did not answer." };
}

/** URLs are relative, and go through jQuery, so that the editor adds its root path and the user's token. */
function request<T>(settings: JQuery.AjaxSettings): Promise<Outcome<T>> {
  return new Promise((resolve) => {
    void $.ajax({
      ...settings,
      dataType: "json",
      success: (value: T) => resolve({ ok: true, value }),
      error: (response) => resolve({ ok: false, ...failure(response) }),
    });
  });
}

/** A list that cannot be had leaves a plain text box. */
export async function fetchList(type: string, path: string): Promise<readonly Suggestion[]> {
  const outcome = await request<Suggestion[]>({ url: `fieldstation/${type}/lists/${path}` });
  return outcome.ok ? outcome.value : [];
}

/** Runs one of the node's actions with the settings as they stand in the dialog. */
export function runAction<T>(form: Form, action: string, body: Record<string, unknown> = {}): Promise<Outcome<T>> {
  return request({
    method: "POST",
    url: `fieldstation/${form.type}/${action}`,
    contentType: "application/json",
    data: JSON.stringify({ id: form.node.id, name: form.value("name"), settings: form.settings(), ...body }),
  });
}
