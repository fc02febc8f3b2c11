// The parts of the page that are text: the minima, the cost, and the settings.
'use strict';

// A column is [heading, the kind of its cells, a function from a row to their content].
function table(columns, rows) {
    const line = (tag, content) =>
        element('tr', ...columns.map(column => element(`${tag}.${column[1]}`, content(column))));
    const body = rows.map((row, at) => line('td', column => column[2](row, at)));
    const head = element('thead', line('th', column => column[0]));
    return element('div.scroll', element('table', head, element('tbody', ...body)));
}

function strategyLabel(name) {
    return element('span', styled(element('span.dot'), {background: strategyColour(name)}), name);
}

const bar = (share, background) =>
    styled(element('div.bar'), {width: `${100 * share}%`, background});

function sharingNote(minima, starts) {
    const own = minima[0].times_found;
    if (own >= starts && !minima[1]?.lowest)
        return null;
    return note(
        'Several points share the lowest energy, as under a symmetry. ' +
        `${plural(starts, 'start')} reached that energy, and ${countText(own)} of them ` +
        'the first row\'s point. A plugin can merge such points with the identity extension.');
}

function minimaCard({minima, fun, times_found, maximize}) {
    if (minima.length === 0)
        return null;
    const oftenest = most(minima.map(minimum => minimum.times_found));
    const height = minimum => minimum.lowest ? 'equal' : numberText(Math.abs(minimum.fun - fun), 3);
    const columns = [
        [
            maximize ? 'Value' : 'Energy', 'number',
            minimum => minimum.text + (minimum.converged ? '' : '*')
        ],
        [
            maximize ? 'Below best' : 'Above best', 'number',
            (minimum, at) => at > 0 && height(minimum)
        ],
        ['First by', 'strategy', minimum => strategyLabel(minimum.found_by)],
        ['Found', 'number', minimum => `${countText(minimum.times_found)}×`],
        ['', 'track', minimum => bar(minimum.times_found / oftenest, GREY)],
    ];
    const cutShort = minima.some(minimum => !minimum.converged);
    return card(maximize ? 'Highest distinct maxima' : 'Lowest distinct minima', [],
                table(columns, minima),
                note('A row counts the independent starts that reached its own point.' +
                     (cutShort ? ' * Not converged.' : '')),
                sharingNote(minima, times_found));
}

// A result may have a name and a standard error for each variable.
function pointCard({x, dimension, names, stderr, success}) {
    const error = at =>
        Number.isFinite(stderr[at]) ? ` ± ${numberText(stderr[at], 3)}` : ' (not determined)';
    const cell = (value, at) => element('div', element('span', names?.[at] ?? `x[${at}]`), ' ',
                                        numberText(value, 9), stderr && error(at));
    const extent = x.length < dimension ?
        `The first ${x.length} of ${countText(dimension)} variables; result.json has them all.` :
        'result.json has every digit.';
    return card(!success   ? 'Least violating point' :
                    stderr ? 'Parameters' :
                             'Best point',
                [], element(`div.scroll.point${names || stderr ? '.named' : ''}`, ...x.map(cell)),
                note(extent));
}

const MOST_CONSTRAINTS = 200;

function limitsText([lower, upper]) {
    const [low, high] = [lower, upper].map(limit => numberText(limit, 9));
    if (lower === null)
        return upper === null ? 'any' : `≤ ${high}`;
    return upper === null ? `≥ ${low}` : lower === upper ? `= ${low}` : `${low} to ${high}`;
}

// The violated ones come first, and then the active ones.
function constraintsCard(result) {
    const rows = result.constraints.map((value, at) => {
        const [lower, upper] = result.constraint_limits[at];
        const miss = value === null ? Infinity :
                                      Math.max((lower ?? value) - value, value - (upper ?? value));
        return {
            at,
            value,
            rank: miss > result.constraint_tolerance ? 0 :
                result.active[at]                    ? 1 :
                                                       2
        };
    });
    const columns = [
        ['Constraint', 'name', ({at}) => result.constraint_names[at] ?? `constraint ${at + 1}`],
        ['Value', 'number', ({value}) => numberText(value, 9)],
        ['Limits', 'number', ({at}) => limitsText(result.constraint_limits[at])],
        ['State', 'name', ({rank}) => ['violated', 'active', ''][rank]],
        [
            'Multiplier', 'number',
            ({at, rank}) => rank === 1 && numberText(result.multipliers[at], 6)
        ],
    ];
    const shown = rows.sort((a, b) => a.rank - b.rank).slice(0, MOST_CONSTRAINTS);
    return card(
        'Constraints', [], table(columns, shown),
        note(`The largest violation is ${numberText(result.maxcv, 3)}. A multiplier is the ` +
             'rate at which the result changes as that limit is raised.'),
        note(shown.length < rows.length && `result.json has all ${countText(rows.length)}.`));
}

const PAIRS = [['', 'name', row => row[0]], ['', 'value', row => row[1]]];

function figuresCard({figures}) {
    const text = value => Number.isSafeInteger(value) ? String(value) : numberText(value, 6);
    const rows = Object.entries(figures).map(([name, value]) => [name, text(value)]);
    return rows.length > 0 && card('Figures', [], table(PAIRS, rows));
}

function durationText(seconds) {
    const [size, unit] =
        [[86400, 'days'], [3600, 'h'], [60, 'min']].find(([s]) => seconds >= 2 * s) ?? [1, 's'];
    return `${numberText(seconds / size, 3)} ${unit}`;
}

function costCard(result) {
    const spent = Object.entries(result.nfev_by).filter(([, calls]) => calls > 0);
    const largest = most(spent.map(([, calls]) => calls));
    const strategies = [
        ['Strategy', 'strategy', ([name]) => strategyLabel(name)],
        ['Evaluations', 'number', ([, calls]) => countText(calls)],
        ['Share', 'number', ([, calls]) => `${Math.round(100 * calls / result.nfev)}%`],
        ['', 'track', ([name, calls]) => bar(calls / largest, strategyColour(name))],
    ];
    const facts = [
        ['Time', `${durationText(result.seconds)} on ${plural(result.threads, 'thread')}`],
        result.success && ['Best reached after', plural(result.nfev_at_best, 'evaluation')],
        result.nonfinite > 0 && ['No finite value at', plural(result.nonfinite, 'point')],
    ];
    return card('Cost', [], table(strategies, spent), table(PAIRS, facts.filter(Boolean)));
}

const shellWord = word =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replace(/'/g, '\'\\\'\'')}'`;

function settingsCard({state, folder, result, settings}) {
    const command = (words, text) => [element('p', words), element('pre.command', text)];
    const exact = state === 'finished' && result.status !== 'max_seconds';
    const repeat =
        command(exact ? 'This repeats the run, with the same result on this type of CPU:' :
                        'This repeats the run, which may then end at another point:',
                `clmhost --conf ${shellWord(`${folder}/settings.ini`)}`);
    const resume = state === 'stopped' || state === 'killed' ?
        command('This continues it:', `clmhost --out ${shellWord(folder)} --resume`) :
        [];
    const sections = settings.split('\n\n').filter(text => text.startsWith('['));
    // The command line can run neither a function of another program nor a run with no folder.
    const runnable = folder && !settings.includes('plugin = (in the calling program)');
    return card('Settings', [], ...(runnable ? [...repeat, ...resume] : []),
                element('div.settings', ...sections.map(text => element('pre', text.trim()))));
}
