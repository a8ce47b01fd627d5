// How text, verdicts, figures and tables look. Every string is shown as it is, never evaluated.

#let muted = luma(80)
#let blue = rgb("#005A8E")
#let red = rgb("#B23A00")

// Lets a very long word wrap, without adding a character to it.
#let plain(string) = {
  show regex("\\S{41,}"): word => word.text.clusters().chunks(8).map(c => c.join()).join(h(0pt))
  string
}

#let marks = (
  certified: ("✓", rgb("#00704F")),
  refuted: ("✗", red),
  inconclusive: ("?", muted),
  forecast: ("→", blue),
  "no forecast": ("–", muted),
  held: ("✓", rgb("#00704F")),
  failed: ("✗", red),
)

#let verdict(claim) = {
  let (mark, colour) = marks.at(claim.verdict)
  let words = if claim.refuted == "" { claim.verdict } else { claim.refuted + " " + claim.verdict }
  text(fill: colour, weight: "bold")[#text(font: "DejaVu Sans", size: 0.85em, mark)~#words]
  if claim.note != "" [ #box[(#claim.note)]]
}

#let anchor(number) = label("claim-" + str(number))

#let callout(colour, body) = block(
  width: 100%,
  fill: colour.lighten(94%),
  stroke: (left: 2pt + colour),
  inset: (x: 8pt, y: 6pt),
  body,
)

#let ruled(columns, header, cells) = table(
  columns: columns,
  fill: (_, row) => if row > 0 and calc.even(row) { luma(246) },
  table.hline(stroke: 0.7pt),
  table.header(..header.map(cell => strong(plain(cell)))),
  table.hline(stroke: 0.4pt),
  ..cells,
  table.hline(stroke: 0.7pt),
)

// A flag that broke at its hyphen could not be copied.
#let whole(word) = if word.clusters().len() <= 40 { box(word) } else { plain(word) }

#let command(line) = block(fill: luma(244), inset: 5pt, radius: 2pt, width: 100%, breakable: true)[
  #text(8.5pt)[*To repeat:*] #text(font: "DejaVu Sans Mono", size: 7.2pt, line.split(" ").map(whole).join(" "))
]

#let show-block(part) = {
  let words() = [#if part.lead != "" [#strong(plain(part.lead)) ]#plain(part.text)]
  if part.kind == "text" {
    par(words())
  } else if part.kind == "callout" {
    callout(blue, text(10.5pt, words()))
  } else if part.kind == "figure" {
    let drawn = image(bytes(part.svg), format: "svg", alt: part.caption)
    figure(drawn, caption: plain(part.caption))
  } else if part.kind == "table" {
    let body = text(8pt, ruled(part.header.len(), part.header, part.rows.flatten().map(plain)))
    block(breakable: part.rows.len() > 16, width: 100%, figure(body, kind: table, caption: plain(part.caption)))
  } else {
    command(part.text)
  }
}
