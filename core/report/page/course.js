// The best energy against the evaluations spent.
'use strict';

// In shares of the plot's size: the room that a dot needs, and a fall that catches the eye.
const DOT_GAP = 0.007, PLAIN_FALL = 0.02;

// Smaller gains are the last digits of one minimum. The energy may have a large constant in it, so
// the typical gain has a say too.
function resolutionOf(gains, best) {
    const size = Math.abs(best), rounding = 2e-11 * size;
    const heights = gains.map(row => row.best - best).filter(height => height > rounding);
    const slight = heights.length > 0 ? 1e-4 * quantile(heights, 0.5) : 0;
    return Math.max(rounding, Math.min(1e-7 * size, slight));
}

// The first row, and each that lies clearly below the last one taken.
function clearGains(rows, resolution) {
    const gains = [];
    for (const row of rows)
        if (gains.length === 0 || gains[gains.length - 1].best - row.best > resolution)
            gains.push(row);
    return gains;
}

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

// Heights above the best on a logarithmic axis. The best has none, and gets a line below the rest.
function heightScale(gains, best, resolution) {
    const clear = gains.map(row => row.best - best).filter(height => height > resolution);
    const heights = clear.length > 0 ? clear : [1], low = least(heights);
    const gap = Math.max(0.12 * (Math.log10(most(heights)) - Math.log10(low)), 0.3);
    const ground = Math.max(low / 10 ** gap, 1e-300);
    const axis = logAxis('Energy above the best', [...heights, ground]);
    const roundTicks = axis.afterBuildTicks;
    axis.afterBuildTicks = scale => scale.ticks = [
        {value: ground}, ...roundTicks(scale).filter(tick => tick.value > ground * 10 ** (gap / 2))
    ];
    axis.ticks.callback = value => value === ground ? 'best' : powerText(value);
    return {axis, place: energy => energy - best > resolution ? energy - best : ground};
}

// How high a row stands on the plot, as a share of its height.
function riseOf(row, {axis, place}) {
    const stretch = axis.type === 'linear' ? value => value : Math.log;
    return (stretch(place(row.best)) - stretch(axis.min)) / (stretch(axis.max) - stretch(axis.min));
}

// Whether a scale shows the fall to the best, and most of the falls before it that are on the plot.
function showsLateGains(gains, scale) {
    const rises = gains.map(row => riseOf(row, scale)).filter(rise => rise <= 1);
    const falls = rises.slice(1).map((rise, at) => rises[at] - rise);
    return gains.length < 2 ||
        (falls[falls.length - 1] > PLAIN_FALL && quantile(falls, 0.5) > PLAIN_FALL / 4);
}

// Every gain on the plot, but for those that a later one's dot would cover.
function markedGains(gains, scale, last) {
    const within = gains.filter(row => riseOf(row, scale) <= 1);
    const width = Math.log(last.nfev / within[0].nfev);
    const marked = [];
    for (const row of within.reverse()) {
        const later = marked[0];
        if (!later || riseOf(row, scale) - riseOf(later, scale) > 2 * DOT_GAP ||
            Math.log(later.nfev / row.nfev) > DOT_GAP * width)
            marked.unshift(row);
    }
    return marked;
}

function courseCard(trace, maximize) {
    const rows = trace.filter(row => Number.isFinite(row.best))
                     .map(row => maximize ? {...row, best: -row.best} : row);
    if (rows.length === 0)
        return null;
    const last = rows[rows.length - 1], resolution = resolutionOf(clearGains(rows, 0), last.best);
    const gains = clearGains(rows, resolution), energies = [...gains, last].map(row => row.best);
    const scales = [
        energyScale(false, energies, last.best, courseCeiling(gains, last.best)),
        heightScale(gains, last.best, resolution),
    ];
    const strategies = [...new Set(gains.map(row => row.found_by))];
    const title =
        maximize ? 'Best energy so far (the negative of the value)' : 'Best energy so far';
    const view = chartView(title);

    function show(chosen) {
        const scale = scales[chosen];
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
    const first = showsLateGains(gains, scales[0]) ? 0 : 1;
    return card(title, [choice(['linear', 'log'], first, show), view.save], view.frame,
                note('A dot marks a gain, in the colour of the strategy that made it.'));
}
