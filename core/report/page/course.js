// The best energy against the evaluations spent.
'use strict';

// In shares of the plot's size.
const DOT_GAP = 0.03, VISIBLE_FALL = 0.002;

// The first points of a search can lie astronomically high. This leaves them off a linear axis,
// which reaches well past the typical gain, and is never tiny beside the best energy itself.
function courseCeiling(gains, best) {
    const size = Math.abs(best), absurd = best < 0 ? 10 * size : Infinity;
    const heights = gains.map(row => row.best - best);
    const clear = heights.filter(height => height > 1e-4 * size && height < absurd);
    if (clear.length === 0)
        return size > 1e-6 ? best + size : Infinity;
    const typical = quantile(clear, best < 0 ? 0.5 : 0.85);
    return best +
        (best < 0 ? Math.max(3 * typical, 0.02 * size) : Math.max(20 * typical, 3 * size));
}

// The gains that can be told apart on the plot. Of a dense string, the first and every few stay.
function markedGains(gains, scale, last) {
    const stretch = scale.axis.type === 'linear' ? value => value : Math.log;
    const height = stretch(scale.axis.max) - stretch(scale.axis.min);
    const rise = row => stretch(scale.place(row.best)) / height;
    function standsOut(row, before, first) {
        const fall = rise(before) - rise(row);
        const run = Math.log(row.nfev / before.nfev) / Math.log(last.nfev / first.nfev);
        const apart = run > DOT_GAP || row.found_by !== before.found_by;
        return fall > (apart ? VISIBLE_FALL : DOT_GAP);
    }
    const marked = [];
    for (const row of gains.filter(row => scale.place(row.best) <= scale.axis.max)) {
        const before = marked[marked.length - 1];
        if (!before || standsOut(row, before, marked[0]))
            marked.push(row);
    }
    return marked;
}

function courseCard(trace) {
    const rows = trace.filter(row => Number.isFinite(row.best));
    if (rows.length === 0)
        return null;
    const gains = rows.filter((row, at) => at === 0 || row.best < rows[at - 1].best);
    const last = rows[rows.length - 1], ceiling = courseCeiling(gains, last.best);
    const strategies = [...new Set(gains.map(row => row.found_by))];
    const title = 'Best energy so far', view = chartView(title);

    function show(logarithmic) {
        const scale = energyScale(logarithmic, gains.map(row => row.best), last.best, ceiling);
        const point = row => ({x: row.nfev, y: scale.place(row.best), value: row.best});
        const shown = markedGains(gains, scale, last);
        const marks = strategies.map(name => {
            const found = shown.filter(row => row.found_by === name).map(point);
            return pointSet(name, found, strategyColour(name), 4.5);
        });
        const steps = lineSet('best', [...gains, last].map(point), GREY,
                              {stepped: 'before', borderWidth: 1.5, unlisted: true});
        const calls = logAxis('Evaluations', [shown[0].nfev, last.nfev]);
        view.show([steps, ...marks.filter(set => set.data.length > 0)], calls, scale.axis);
    }
    return card(title, [choice(['linear', 'log'], 0, show), view.save], view.frame,
                note('A dot marks a gain, in the colour of the strategy that made it.'));
}
