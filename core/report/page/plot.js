// A plugin's clm_plot.
'use strict';

const LINE_COLOURS = [BLUE, PINK, GOLD, INK], POINT_COLOURS = [ORANGE, GREEN, PINK, GOLD];

// The n-th band or thread has the colour of the n-th line, to which it usually belongs.
function seriesSets(series, earlier) {
    const palette = series.mark === 'points' ? POINT_COLOURS : LINE_COLOURS;
    const colour = palette[earlier.filter(one => one.mark === series.mark).length % palette.length];
    const points = heights => series.x.map((x, at) => ({x: x ?? NaN, y: heights[at] ?? NaN}));
    const name = series.name ?? '';
    switch (series.mark) {
        case 'band':
            return bandSets(name, points(series.y), points(series.upper), colour);
        case 'points':
            return [pointSet(name, points(series.y), colour, series.x.length > 100 ? 1.8 : 4)];
        case 'thread':
            return [lineSet(name, points(series.y), faded(colour, 0.3), {borderWidth: 1})];
        default:
            return [lineSet(name, points(series.y), colour, {borderWidth: 2.5})];
    }
}

function fittedAxis(title, values) {
    const finite = finiteOnly(values);
    const low = least(finite), high = most(finite), margin = 0.04 * (high - low);
    return axis(title, margin > 0 ? {min: low - margin, max: high + margin} : {});
}

function plotCard(plot) {
    const title = plot.title ?? 'The result', view = chartView(title);
    const sets = plot.series.flatMap((series, at) => seriesSets(series, plot.series.slice(0, at)));
    const solid = plot.series.filter(series => series.mark !== 'thread');
    view.show(sets, fittedAxis(plot.x_label, solid.flatMap(series => series.x)),
              fittedAxis(plot.y_label, solid.flatMap(series => series.y.concat(series.upper))));
    return card(title, [view.save], view.frame, note(plot.caption));
}
