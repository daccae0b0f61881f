// The network's belief bars and the regression tree, for those who want to see the workings.

function showBeliefs({ network, evidence }, model) {
  // Each input takes an elimination of its own, so they are worked out only when they are in view.
  if (!byId("show-beliefs").hasAttribute("open")) return;
  const { chances } = mixture(network, model, evidence);
  const boxes = network.inputs.map((name, axis) => {
    const box = element("div", "", { class: evidence[axis] ? "node given" : "node" });
    box.append(element("h3", DATA.inputs[NAMES.indexOf(name)].title + (evidence[axis] ? " (given)" : "")));
    chances(name).forEach((weight, level) => {
      const [row, bar] = [element("p", ""), element("i", "")];
      bar.style.width = `${100 * weight}%`;
      row.append(element("span", network.labels[axis][level]), element("b", percent(weight)), element("span", ""));
      row.lastElementChild.append(bar);
      box.append(row);
    });
    return box;
  });
  byId("beliefs").replaceChildren(...boxes);
}

function showTrees({ trees, reached }, limit) {
  function item(node) {
    const here = reached.some((rule) => rule.node === node);
    const words = node.branches.length && !here ? node.condition : `${node.condition}: ${ruleTarget(node, limit)}`;
    const made = element("li", "");
    made.append(element(here ? "mark" : "span", words));
    if (node.branches.length) made.appendChild(element("ul", "")).append(...node.branches.map(item));
    return made;
  }
  byId("tree").replaceChildren(...trees.map(item));
}
