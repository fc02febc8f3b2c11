// The ring of coupled minimizers: the paper's Figs. 2D and 3A, and the two values that steer it.
'use strict';

const RING_MEASURES = [
    {
        column: 'spread',
        title: 'Synchronization',
        label: 'Distance between neighbours',
        caption: 'The root mean square around the ring. It falls when the members come together.',
        colour: BLUE,
        frame: 'div.frame',
    },
    {column: 'gamma', title: 'Coupling', label: 'Mean γ', colour: GREEN, frame: 'div.frame.low'},
    {column: 'eta', title: 'Step size', label: 'η', colour: ORANGE, frame: 'div.frame.low'},
];

// Two views of the ring. In each, `time` is the column that runs along `axis`.
function ringPeriods(ring, trace) {
    const sighted = rows => rows.filter(row => Number.isFinite(row.spread));
    const round = sighted(ring), run = sighted(trace), stage = ring[0]?.stage;
    return [
        {
            name: stage ? `stage ${stage}` : 'longest round',
            caption: stage ?
                `The ring of members through stage ${stage}, on that stage's own energy.` :
                'The ring of members, through the longest of its rounds.',
            staged: Boolean(stage),
            rows: round,
            time: 'interval',
            axis: () => axis('Interval', {min: 0, max: round[round.length - 1].interval}),
            look: {borderWidth: 1.5},
        },
        {
            name: 'whole run',
            caption: 'The ring at moments of the whole run. Each round starts it afresh.',
            rows: run,
            time: 'nfev',
            axis: () => logAxis('Evaluations', run.map(row => row.nfev)),
            look: {borderWidth: 0.5, pointRadius: 1.5, pointStyle: 'circle'},
        },
    ].filter(period => period.rows.length > 1);
}

function showBundle(view, period, best, logarithmic) {
    // The starting points may lie so high that they would flatten all the rest.
    const energies = finiteOnly(period.rows.slice(1).flatMap(row => [row.lowest, row.highest]));
    const floor = Math.min(best, least(energies));
    const ceiling = floor + 3 * (quantile(energies, 0.9) - floor);
    const scale = energyScale(logarithmic, [...energies, best], floor, ceiling);
    if (floor < best && logarithmic)
        scale.axis.title.text = 'Energy above the lowest shown';
    const curve = energyOf => period.rows.map(
        row => ({x: row[period.time], y: scale.place(energyOf(row)), value: energyOf(row)}));
    const sets = [
        ...bandSets('lowest to highest', curve(row => row.lowest), curve(row => row.highest), BLUE),
        lineSet('mean', curve(row => row.mean), BLUE, period.look),
    ];
    if (!logarithmic && !period.staged)
        sets.push(
            lineSet('best found', curve(() => best), INK, {borderWidth: 1, borderDash: [5, 4]}));
    view.show(sets, period.axis(), scale.axis);
}

// Whether most of a linear plot would be flat along the bottom.
function spansDecades(rows, best) {
    const level = (column, share) => quantile(finiteOnly(rows.map(row => row[column])), share);
    return level('highest', 0.9) - best > 100 * (level('lowest', 0.1) - best);
}

function bundleCard(period, best) {
    const title = 'Energies of the members', view = chartView(title);
    const scales = choice(['linear', 'log'], Number(spansDecades(period.rows, best)),
                          logarithmic => showBundle(view, period, best, logarithmic));
    return card(title, [scales, view.save], view.frame,
                note('The coupling can pull a member uphill, out of a local minimum.'));
}

function measureCard(period, measure) {
    const values = period.rows.map(row => row[measure.column]);
    const positive = values.filter(value => value > 0);
    const logarithmic = most(positive) > 30 * least(positive);
    const drawn = value => value > 0 || !logarithmic ? value : NaN;
    const points = period.rows.map(({[period.time]: x, [measure.column]: value}) =>
                                       ({x, y: drawn(value), value}));
    const view = chartView(measure.title, measure.frame);
    view.show([lineSet(measure.label, points, measure.colour, period.look)], period.axis(),
              logarithmic ? logAxis(measure.label, values) : axis(measure.label, {min: 0}));
    return card(measure.title, [view.save], view.frame, note(measure.caption));
}

// Otherwise it only had its trial, and its energies may be those of a ring that never settled.
function ringPlayedPart({method, found_by, minima}) {
    return method === 'clm' || found_by === 'clm' || minima.some(one => one.found_by === 'clm');
}

function ensembleSection(ring, trace, best) {
    const periods = Number.isFinite(best) ? ringPeriods(ring, trace) : [];
    const title = element('h2', 'The coupled minimizers');
    if (periods.length === 0)
        return null;
    const caption = element('p.note'), cards = element('div.cards');
    const chooser = choice(periods.map(period => period.name), 0, chosen => {
        const period = periods[chosen];
        cards.querySelectorAll('canvas').forEach(canvas => Chart.getChart(canvas)?.destroy());
        caption.replaceChildren(period.caption);
        cards.replaceChildren(bundleCard(period, best),
                              ...RING_MEASURES.map(measure => measureCard(period, measure)));
    });
    return element('section', element('div.heading', title, chooser), caption, cards);
}
