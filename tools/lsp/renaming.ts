// References and rename, in the protocol's terms.
import type * as Lsp from 'vscode-languageserver';
import { Project, Refusal } from '../editor/project.js';
import { referencesAt } from '../editor/references.js';
import { renamableAt, renameAt } from '../editor/rename.js';
import { WorkspaceFiles } from './files.js';
import type { Workspace } from './workspace.js';

/** The server answers with an error, whose message the editor shows. */
export interface Refused {
  refused: string;
}

function attempt<Answer>(
  workspace: Workspace,
  position: Lsp.Position,
  work: (project: Project, path: string, offset: number) => Answer,
): Answer | Refused {
  try {
    return work(new Project(new WorkspaceFiles(workspace)), workspace.source.path, workspace.offsetOf(position));
  } catch (error) {
    if (error instanceof Refusal) return { refused: error.message };
    throw error;
  }
}

export function references(workspace: Workspace, { position, context }: Lsp.ReferenceParams): Lsp.Location[] | Refused {
  return attempt(workspace, position, (...place) =>
    referencesAt(...place)
      .filter(({ isDeclaration }) => !isDeclaration || context?.includeDeclaration)
      .map((reference) => workspace.locationOf(reference)),
  );
}

export function prepareRename(workspace: Workspace, { position }: Lsp.PrepareRenameParams): Lsp.Range | Refused {
  return attempt(workspace, position, (...place) => workspace.rangeOf(renamableAt(...place)));
}

export function rename(workspace: Workspace, { position, newName }: Lsp.RenameParams): Lsp.WorkspaceEdit | Refused {
  if (typeof newName !== 'string') return { refused: 'the request has no `newName`' };
  return attempt(workspace, position, (...place) => {
    const changes = renameAt(...place, newName).map(({ source, edits }): [string, Lsp.TextEdit[]] => [
      workspace.locationOf({ source, span: edits[0] }).uri,
      edits.map((edit) => ({ range: workspace.rangeOf(edit, source), newText: edit.text })),
    ]);
    return { changes: Object.fromEntries(changes) };
  });
}
