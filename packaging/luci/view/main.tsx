/** The LuCI view. Preact draws all of it, so text stays text and a refresh keeps the focus. */
import { render } from "preact";
import { Page } from "./page.tsx";
import styles from "./styles.css";

export function createView(): unknown {
  return view.extend({
    render(): HTMLElement {
      const root = document.createElement("div");
      root.className = "belay";
      render([<style key="style">{styles}</style>, <Page key="page" />], root);
      return root;
    },
    // Each form has its own button, so LuCI's footer is left out.
    handleSave: null,
    handleSaveApply: null,
    handleReset: null,
  });
}
