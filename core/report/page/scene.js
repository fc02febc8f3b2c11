// A plugin's clm_scene: balls and sticks, painted from the back to the front.
'use strict';

// From low values to high, as red, green and blue.
const BALL_RAMP = [[240, 190, 70], [80, 175, 150], [30, 115, 180], [110, 60, 140]];
const RADIANS_PER_PIXEL = 0.01, RADIANS_PER_KEY = 0.15;
const KEY_ROOM = 26;  // pixels for each row of the colour key
const KEY_ROWS = 10;

const mix = (a, b, share) => a.map((value, at) => value + share * (b[at] - value));
const paint = (colour, toward, share) => `rgb(${mix(colour, [toward, toward, toward], share)})`;

// `of(value)` is a colour and `size(value)` a share of the scene's radius. `key` lists the values
// to explain, and `name(value)` their texts.
function colouringByKind(kinds) {
    return {
        of: at => [16, 8, 0].map(shift => kinds[at].colour >> shift & 255),
        size: at => kinds[at].size,
        key: [...kinds.keys()],
        name: at => kinds[at].name ?? '',
    };
}

// The same, along the ramp.
function colouring(values) {
    const levels = [...new Set(finiteOnly(values ?? []))].sort((a, b) => a - b);
    const low = levels[0], span = levels[levels.length - 1] - low;
    function of (value) {
        if (!(span > 0 && Number.isFinite(value)))
            return BALL_RAMP[2];
        const place = (value - low) / span * (BALL_RAMP.length - 1);
        const below = Math.min(Math.floor(place), BALL_RAMP.length - 2);
        return mix(BALL_RAMP[below], BALL_RAMP[below + 1], place - below);
    }
    const key = levels.length <= KEY_ROWS ? levels :
                                            [0, 0.25, 0.5, 0.75, 1].map(at => quantile(levels, at));
    return {of, size: () => 1, key, name: value => numberText(value, 3)};
}

// The balls about their centroid, in units that make the farthest reach to 1.
function placeBalls(scene, colours) {
    const all = Array.from({length: scene.centres.length / 3},
                           (_, at) => ({
                               place: scene.centres.slice(3 * at, 3 * at + 3),
                               colour: colours.of(scene.values?.[at]),
                               size: colours.size(scene.values?.[at]),
                           }));
    const shown = all.filter(ball => ball.place.every(Number.isFinite));
    const centroid =
        shown.reduce((mean, ball, at) => mix(mean, ball.place, 1 / (at + 1)), [0, 0, 0]);
    const offset = ball => ball.place.map((value, axis) => value - centroid[axis]);
    const reach = most(shown.map(ball => Math.hypot(...offset(ball)) + ball.size * scene.radius));
    for (const ball of shown)
        Object.assign(ball, {place: offset(ball).map(value => value / reach), shown: true});
    const sticks =
        Array.from({length: scene.sticks.length / 2},
                   (_, at) => [all[scene.sticks[2 * at]], all[scene.sticks[2 * at + 1]]]);
    return {
        balls: shown,
        sticks: sticks.filter(ends => ends.every(ball => ball.shown)),
        radius: scene.radius / reach,
    };
}

// About the upright axis of the screen, then about the level one. Depth, z, grows to the front.
function turn(model, sideways, downwards) {
    const rotate = (a, b, angle) => [a * Math.cos(angle) + b * Math.sin(angle),
                                     b * Math.cos(angle) - a * Math.sin(angle)];
    for (const {place} of model.balls) {
        [place[0], place[2]] = rotate(place[0], place[2], sideways);
        [place[2], place[1]] = rotate(place[2], place[1], downwards);
    }
}

// What is far away fades into white.
const haze = depth => 0.3 * (1 - depth) ** 2 / 2;

function drawBall(pen, [x, y, depth], radius, colour) {
    const shade = pen.createRadialGradient(x - 0.35 * radius, y + 0.4 * radius, 0, x, y, radius);
    const hazy = mix(colour, [255, 255, 255], haze(depth));
    shade.addColorStop(0, paint(hazy, 255, 0.75));
    shade.addColorStop(0.55, paint(hazy, 255, 0));
    shade.addColorStop(1, paint(hazy, 0, 0.3));
    pen.fillStyle = shade;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
}

// From the surface of one ball to that of the other.
function drawStick(pen, ends, radius) {
    const [from, to] = ends.map(ball => ball.place);
    const length = Math.hypot(...from.map((value, axis) => value - to[axis]));
    const inside = ends.map(ball => ball.size * radius / length);
    if (inside[0] + inside[1] >= 1)
        return;
    pen.strokeStyle = paint([120, 130, 142], 255, 1.25 * haze((from[2] + to[2]) / 2));
    pen.lineWidth = 0.2 * radius;
    pen.lineCap = 'round';
    pen.beginPath();
    pen.lineTo(...mix(from, to, inside[0]).slice(0, 2));
    pen.lineTo(...mix(to, from, inside[1]).slice(0, 2));
    pen.stroke();
}

function drawModel(pen, {balls, sticks, radius}) {
    const parts = [
        ...balls.map(({place,
                       colour,
                       size}) => [place[2], () => drawBall(pen, place, size * radius, colour)]),
        ...sticks.map(ends => [(ends[0].place[2] + ends[1].place[2]) / 2,
                               () => drawStick(pen, ends, radius)]),
    ];
    for (const [, draw] of parts.sort((a, b) => a[0] - b[0])) draw();
}

function drawKey(pen, label, colours, right) {
    pen.font = `13px ${Chart.defaults.font.family}`;
    pen.textAlign = 'right';
    pen.textBaseline = 'middle';
    pen.fillStyle = SOFT;
    pen.fillText(label ?? '', right, KEY_ROOM / 2);
    colours.key.forEach((value, row) => {
        const y = (row + 1.5) * KEY_ROOM;
        drawBall(pen, [right - 8, y, 1], 7, colours.of(value));
        pen.fillStyle = SOFT;
        pen.fillText(colours.name(value), right - 22, y);
    });
}

function followUser(canvas, turnBy) {
    const keys = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
    let held = null;
    canvas.tabIndex = 0;
    canvas.addEventListener('pointerdown', event => held = event);
    for (const end of ['pointerup', 'pointercancel'])
        window.addEventListener(end, () => held = null);
    window.addEventListener('pointermove', event => {
        if (!held)
            return;
        turnBy(RADIANS_PER_PIXEL * (event.clientX - held.clientX),
               RADIANS_PER_PIXEL * (event.clientY - held.clientY));
        held = event;
    });
    canvas.addEventListener('keydown', event => {
        if (!(event.key in keys))
            return;
        event.preventDefault();
        turnBy(...keys[event.key].map(way => way * RADIANS_PER_KEY));
    });
}

function sceneCard(scene) {
    const title = scene.title ?? 'The result', canvas = labelledCanvas('canvas.scene', title);
    const colours = scene.kinds ? colouringByKind(scene.kinds) : colouring(scene.values);
    const model = placeBalls(scene, colours);
    function drawAt(scale = window.devicePixelRatio) {
        const width = canvas.clientWidth, height = canvas.clientHeight;
        const unit = scale * Math.min(width, height) / 2, pen = canvas.getContext('2d');
        Object.assign(canvas, {width: scale * width, height: scale * height});
        pen.fillStyle = 'white';
        pen.fillRect(0, 0, canvas.width, canvas.height);
        pen.setTransform(unit, 0, 0, -unit, canvas.width / 2, canvas.height / 2);
        drawModel(pen, model);
        pen.setTransform(scale, 0, 0, scale, 0, 0);
        if (colours.key.length > 0)
            drawKey(pen, scene.value_label, colours, width - 2);
    }
    followUser(canvas, (sideways, downwards) => {
        turn(model, sideways, downwards);
        drawAt();
    });
    queueMicrotask(drawAt);
    window.addEventListener('resize', () => drawAt());
    return card(title, [saveButton(title, canvas, drawAt)], element('div.frame', canvas),
                note(`${scene.caption ?? ''} Drag to turn it.`));
}
