// What stands before the sections: the findings, how to read them, and the list of claims.
#import "pieces.typ": *

// With more claims than this, their list may push what follows it off page one.
#let few = 6

#let tested(claim) = if claim.tested != "" { text(fill: muted)[Put to the test: “#plain(claim.tested)”] }

#let how-to-read(data) = [
  #if data.has.verdicts [
    *What this shows.* An algorithm replicates if two runs on independent samples, with the same
    random seed, give the same output with chance at least $1 - rho$. A verdict is on a target such
    as that. _Certified_ means that the whole interval meets the target, and _refuted_ that all of it
    misses. _Inconclusive_ means that the interval holds the target, or that a diagnostic found a flaw in
    the set-up.
    #if data.has.approximate [_Approximate_ means that outputs were compared by a rule that the user gave, not for equality.]

    *What it does not show.* #plain(data.scope) An output that replicates may still be wrong:
    that is tested only where a claim has an interval for right answers.
  ] else if data.has.estimates or data.has.fresh-forecasts [
    *What this shows.* A forecast says which parts of a result a fresh study will repeat.
    #plain(data.scope)
  ]
]

#let row(claim, with-answer) = {
  let remarks = (
    tested(claim),
    if with-answer and claim.answer != "" { plain(claim.answer) },
    ..claim.warnings.map(warning => text(fill: red, plain(warning))),
  ).filter(line => line != none)
  (
    table.cell(rowspan: if remarks == () { 1 } else { 2 }, link(anchor(claim.number), str(claim.number))),
    [#plain(claim.found) #h(0.3em) #text(0.9em, fill: muted, style: "italic", whole(claim.name))],
    claim.figure,
    verdict(claim),
    ..if remarks != () { (table.cell(colspan: 3, inset: (top: 1pt), remarks.join(linebreak())),) },
    table.hline(stroke: 0.3pt + luma(190)),
  )
}

#let listing(data, claims, with-answers: true) = {
  set text(9pt)
  set par(leading: 0.42em)
  set table.cell(breakable: false)
  let header = if data.has.verdicts {
    ("§", "What was found", "Interval (target)", "Verdict")
  } else {
    ("§", "What was found", "Extent", "Outcome")
  }
  table(
    columns: (1.9em, 1fr, 14em, 10.2em),
    inset: (x: 3.5pt, y: 3.8pt),
    table.header(table.hline(stroke: 0.7pt), ..header.map(strong), table.hline(stroke: 0.4pt)),
    ..claims.map(claim => row(claim, with-answers)).flatten(),
  )
}

// One claim needs no list: its answer leads.
#let lone(claim) = {
  if claim.answer != "" { callout(blue, text(11pt, plain(claim.answer))) }
  par[#text(11pt, strong(plain(claim.found))) \ #claim.figure #h(0.6em) #verdict(claim)]
  par(tested(claim))
  for warning in claim.warnings { callout(red, plain(warning)) }
}

// Neighbouring sections read "§ 3–6".
#let section-links(numbers) = {
  let firsts = numbers.filter(number => number - 1 not in numbers)
  let lasts = numbers.filter(number => number + 1 not in numbers)
  let span((first, last)) = link(anchor(first), str(first) + if last > first { "–" + str(last) })
  box(text(fill: blue)[§ #firsts.zip(lasts).map(span).join(", ")])
}

#let front-heading(title) = heading(level: 1, text(12pt, title))

#let summary(data) = {
  let is-grouped = data.groups.any(group => group.title != "")
  let is-long = is-grouped or data.claims.len() > few
  if data.about != "" { par(plain(data.about)) }

  let urgent = data.claims.filter(claim => claim.surprise or claim.warnings != ())
  if is-long and urgent != () {
    front-heading("Read these first")
    listing(data, urgent, with-answers: not is-grouped)
  }
  if data.highlights != () {
    front-heading("Main findings")
    set text(10.5pt)
    enum(tight: false, spacing: 1.25em, ..data.highlights.map(highlight => [
      #text(11.5pt, strong(plain(highlight.headline))) \
      #plain(highlight.detail) #section-links(highlight.sections)
    ]))
  }

  if is-grouped {
    front-heading("How to read this")
    how-to-read(data)
    if data.claims.len() > few {
      set table(inset: 4pt)
      block(above: 1.5em, ruled((2fr, 1fr, 1.5fr, auto), ("The claims, by group", "As expected", "Verdicts", "Sections"), data.groups.map(group => (
        plain(group.title), group.expected, group.tally, section-links(range(group.start + 1, group.end + 1)),
      )).flatten()))
      pagebreak(weak: true)
    }
    front-heading("The claims")
    for group in data.groups {
      block(sticky: true, above: 1.3em, below: 0.7em)[#text(10.5pt, strong(plain(group.title))) \ #plain(group.about)]
      listing(data, data.claims.slice(group.start, group.end), with-answers: false)
    }
  } else if is-long {
    how-to-read(data)
    let others = data.claims.filter(claim => claim not in urgent)
    if others != () {
      front-heading(if urgent == () { "The claims" } else { "The other claims" })
      listing(data, others)
    }
  } else {
    if data.claims.len() == 1 { lone(data.claims.first()) } else { listing(data, data.claims) }
    how-to-read(data)
  }
}
