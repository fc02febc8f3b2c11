// What all plots share: their look, their axes, and saving them as pictures.
'use strict';

const PICTURE_SCALE = 3;  // of a saved picture: sharp on a slide

Chart.defaults.animation = false;
Chart.defaults.maintainAspectRatio = false;
Chart.defaults.color = SOFT;
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.font.size = 13;
Object.assign(Chart.defaults.elements.line, {borderWidth: 2, borderJoinStyle: 'round'});

const finiteOnly = numbers => numbers.filter(Number.isFinite);
const least = numbers => numbers.reduce((a, b) => Math.min(a, b), Infinity);
const most = numbers => numbers.reduce((a, b) => Math.max(a, b), -Infinity);

function quantile(numbers, share) {
    return [...numbers].sort((a, b) => a - b)[Math.round(share * (numbers.length - 1))];
}

// `hex` with that opacity.
const faded = (hex, opacity) => hex + Math.round(255 * opacity).toString(16).padStart(2, '0');

function axis(title, more) {
    return {
        type: 'linear',
        title: {display: Boolean(title), text: title, color: INK},
        grid: {color: RULE, borderColor: GREY, tickLength: 6},
        ticks: {
            maxTicksLimit: 8,
            maxRotation: 0,
            includeBounds: false,
            callback: value => numberText(value, 14).replace(/-/g, '−'),
        },
        ...more,
    };
}

function powerText(value) {
    const [factor, power] = value.toExponential(0).split('e').map(Number);
    if (power >= -2 && power <= 3)
        return numberText(value, 3);
    const raised = [...String(power)].map(sign => sign === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[sign]);
    return `${factor > 1 ? `${factor}×` : ''}10${raised.join('')}`;
}

// Spans the positive ones of `values`, and enough more to have two ticks at round numbers.
function logAxis(title, values) {
    const powers = finiteOnly(values.map(Math.log10));
    const [first, last] = powers.length > 0 ? [least(powers), most(powers)] : [0, 0];
    const decades = last - first, margin = Math.max(0.04 * decades, (0.8 - decades) / 2);
    const min = 10 ** Math.max(first - margin, -300), max = 10 ** Math.min(last + margin, 308);
    const step = Math.max(Math.ceil(decades / 6), 1), factors = decades < 2 ? [1, 2, 5] : [1];
    const ticks = [];
    for (let power = step * Math.floor((first - margin) / step); power < last + 1; power += step)
        ticks.push(...factors.map(factor => factor * 10 ** power));
    const shown = ticks.filter(value => value >= min && value <= max);
    return axis(title, {
        type: 'logarithmic',
        min,
        max,
        ticks: {maxRotation: 0, callback: powerText},
        afterBuildTicks: scale => scale.ticks = shown.map(value => ({value})),
    });
}

// The two ways to show energies: as they are, up to `ceiling`; or by their height above `floor`, on
// a logarithmic axis. `place` turns an energy into a value on the axis.
function energyScale(logarithmic, energies, floor, ceiling) {
    if (!logarithmic) {
        const bottom = least(energies), top = Math.min(most(energies), ceiling);
        const margin = 0.06 * (top - bottom) || 0.06 * Math.abs(top) || 1;
        // Lines to points far off the plot would overflow a canvas's coordinates.
        const place = energy => Math.min(energy, top + 100 * margin);
        return {axis: axis('Energy', {min: bottom - margin, max: top + margin}), place};
    }
    const resolution = 1e-9 * Math.abs(floor);
    const heights = energies.map(energy => energy - floor).filter(height => height > resolution);
    const bottom = heights.length > 0 ? least(heights) : 1;
    return {
        axis: logAxis('Energy above the best', heights),
        place: energy => Math.max(energy - floor, bottom)
    };
}

// Each point is {x, y}, and may have the `value` that its tooltip gives in place of y.
function lineSet(label, data, colour, more) {
    const look = {borderColor: colour, backgroundColor: colour, pointStyle: 'line'};
    return {label, data, showLine: true, pointRadius: 0, ...look, ...more};
}

function pointSet(label, data, colour, pointRadius) {
    const outline = {borderColor: 'white', borderWidth: pointRadius > 3 ? 0.5 : 0};
    return {label, data, backgroundColor: colour, pointRadius, ...outline};
}

// Two sets, of which the second fills down to the first.
function bandSets(label, lower, upper, colour) {
    const look = {borderWidth: 0, backgroundColor: faded(colour, 0.22), pointStyle: 'rect'};
    return [
        lineSet(label, lower, colour, {...look, unlisted: true}),
        lineSet(label, upper, colour, {...look, fill: '-1'}),
    ];
}

function chartOptions(sets, x, y) {
    const listed = item => item.text && !sets[item.datasetIndex].unlisted;
    const tip = ({dataset, raw}) => `${dataset.label}: ${numberText(raw.value ?? raw.y, 12)}` +
        ` at ${numberText(raw.x, 9)}`;
    return {
        scales: {x, y},
        interaction: {mode: 'nearest', intersect: false},
        plugins: {
            legend: {
                display: sets.length > 1,
                align: 'end',
                onClick: null,
                labels: {
                    usePointStyle: true,
                    boxHeight: 9,
                    filter: listed,
                    sort: (a, b) => a.datasetIndex - b.datasetIndex,
                },
            },
            tooltip:
                {displayColors: false, filter: (item, at) => at === 0, callbacks: {label: tip}},
        },
    };
}

function labelledCanvas(kind, label) {
    const canvas = element(kind);
    canvas.setAttribute('role', 'img');
    canvas.setAttribute('aria-label', label);
    return canvas;
}

// `drawAt` redraws the canvas with that many pixels to a point, or as usual given nothing.
function saveButton(title, canvas, drawAt) {
    return button('PNG', () => {
        drawAt(PICTURE_SCALE);
        const name = `${title.toLowerCase().replace(/[^a-z0-9]+/g, '-')}.png`;
        Object.assign(element('a'), {href: canvas.toDataURL(), download: name}).click();
        drawAt();
    });
}

const WHITE_GROUND = {
    id: 'ground',
    beforeDraw({ctx, width, height}) {
        ctx.fillStyle = 'white';
        ctx.fillRect(0, 0, width, height);
    },
};

// A frame, its button for saving, and `show(sets, xAxis, yAxis)`, which draws in it afresh. A later
// set covers an earlier one.
function chartView(title, frameKind = 'div.frame') {
    const canvas = labelledCanvas('canvas', title);
    let chart = null;
    function draw(sets, x, y) {
        chart?.destroy();
        const datasets = sets.map((set, index) => ({...set, order: -index}));
        const options = chartOptions(sets, x, y);
        chart = new Chart(canvas,
                          {type: 'scatter', data: {datasets}, options, plugins: [WHITE_GROUND]});
    }
    function drawAt(scale) {
        chart.options.devicePixelRatio = scale ?? window.devicePixelRatio;
        chart.resize();
    }
    return {
        frame: element(frameKind, canvas),
        save: saveButton(title, canvas, drawAt),
        // Once the page is laid out, since the chart takes its size from the frame.
        show: (...what) => queueMicrotask(() => draw(...what)),
    };
}
