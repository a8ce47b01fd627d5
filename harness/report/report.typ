// The order of a report's pages. Everything from `data` is a string that is shown as it is.
#import "methods.typ": forecast-method, verdict-method
#import "pieces.typ": *
#import "summary.typ": summary, tested

#let data = json(bytes(sys.inputs.document))
#let is-lone = data.claims.len() == 1 and data.groups.first().title == ""

// A page names its group, and the section that runs on from the page before.
#let running-head = context {
  let marks = query(<place>).map(mark => (page: mark.location().page(), ..mark.value))
  let earlier = marks.filter(mark => mark.page < here().page())
  let runs-on = earlier != () and earlier.last().open
  let mark = if runs-on { earlier.last() } else { marks.find(mark => mark.page == here().page()) }
  let opens-a-group = mark != none and data.groups.any(group => group.start + 1 == mark.number)
  if mark != none and not is-lone and (runs-on or not opens-a-group) {
    text(8pt, fill: muted)[#mark.group #h(1fr) #if runs-on [§ #mark.number, continued]]
  }
}

#set document(title: data.title, date: none)
#set page(
  paper: "a4",
  margin: (x: 1.8cm, y: 1.7cm),
  header: running-head,
  footer: context text(7.5pt, fill: muted)[replicert #h(1fr) #counter(page).display("1 / 1", both: true)],
)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 9.5pt, ligatures: false, hyphenate: false)
#set par(spacing: 0.85em, leading: 0.55em)
#show heading: set block(above: 1.9em, below: 0.7em)
#show heading: set text(size: 11.5pt)
#show figure.caption: set text(size: 8.5pt)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.where(kind: table): set block(breakable: true)
#show figure.caption.where(kind: table): set block(sticky: true)
#set figure(gap: 0.4em)
#show figure: pad.with(y: 0.35em)
#set table(stroke: none, inset: (x: 4pt, y: 2.4pt), align: left)

#let section(claim, group) = {
  let place(open) = [#metadata((group: group, number: claim.number, open: open))<place>]
  let title = (if not is-lone { "§ " + str(claim.number) + "  " }) + claim.name
  [#heading(level: if group == "" { 1 } else { 2 }, plain(title)) #anchor(claim.number)]
  block(sticky: true, {
    place(true)
    if claim.forecast [
      #text(10.5pt, plain(claim.found)) #h(0.6em) #verdict(claim)
    ] else if not is-lone [
      #text(10.5pt, plain(claim.found)) \ #claim.figure #h(0.6em) #verdict(claim)
      #if claim.tested != "" [\ #tested(claim)]
    ]
  })
  // The closing command never opens a page by itself.
  let (..body, last) = claim.blocks
  for (index, part) in body.enumerate() {
    let closes = part.kind == "text" and index >= body.len() - 2
    if closes { block(sticky: true, width: 100%, show-block(part)) } else { show-block(part) }
  }
  block(breakable: true, width: 100%, show-block(last) + place(false))
}

#text(17pt, weight: "bold", plain(data.title))
#v(-0.6em)
#if data.headline != "" { text(11pt, strong(data.headline)) + linebreak() }
#data.confidence

#if not (is-lone and data.claims.first().forecast) { summary(data) }

// Sections run on from page to page: keeping each whole would leave many pages half blank.
#for group in data.groups {
  if group.title != "" {
    heading(text(14pt, plain(group.title)))
    block(sticky: true, plain(group.about))
  }
  for claim in data.claims.slice(group.start, group.end) { section(claim, group.title) }
}

#if data.has.verdicts { block(breakable: false, above: 2em, verdict-method(data.has)) }
#if data.has.estimates or data.has.fresh-forecasts {
  block(breakable: false, above: 2em, forecast-method(data.has))
}

Versions: #data.versions.

#if data.command != "" { command(data.command) }
