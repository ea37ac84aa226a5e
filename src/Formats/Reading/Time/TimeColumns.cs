using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>The columns of a table that hold times or an index, and so are not data.</summary>
internal sealed class TimeColumns
{
    private readonly IReadOnlyList<Column> columns;
    private readonly List<Column> chosen;
    private readonly TimeFormat? format;
    private readonly DateColumns? dates;
    private readonly List<Column> spelled;
    private readonly NumberSearch numbers;
    private List<Column>? namedAsTimes;

    private TimeColumns(Table table, ReadOptions options, List<string> notes)
    {
        chosen = [.. options.Time.Select(name => ColumnChoice.Find(table, name.Trim(), Setting.Time)).Distinct()];
        columns = table.IsTyped ? chosen : table.Columns;
        var isNumbers = NumberTimes.Describes(options.TimeFormat);
        if (options.TimeFormat is { } pattern && !isNumbers)
        {
            format = new TimeFormat(pattern);
            chosen = chosen.Count > 0 ? chosen : ChosenTimes.Fitting(columns, format);
            dates = format.HasDate
                ? new DateColumns(chosen, format.Dates(ChosenTimes.Join(chosen).Cells, notes))
                : null;
        }
        else if (!isNumbers)
        {
            // Without the times, it does not matter whether the day or the month comes first.
            var reading = options.IgnoreTimes ? options with { DateOrder = "dmy" } : options;
            dates = new DateSearch(
                chosen.Count > 0 ? chosen : columns,
                chosen.Count > 0,
                reading,
                options.IgnoreTimes ? [] : notes
            ).Find();
            dates = chosen.Except(dates?.Columns ?? []).Any() ? null : dates;
        }

        spelled = [.. columns.Where(IsSpelled).Union(dates?.Columns ?? []).Union(dates?.Rivals ?? []).Union(chosen)];
        var numeric = columns.Except(spelled).Where(column => column.Mostly(Cell.IsNumber)).ToList();
        numbers = new NumberSearch(numeric, columns.Count, spelled.Count);
        if (chosen.Count == 0 && spelled.Count == 0 && numbers.Best is null && (isNumbers || options.ExpectsTimes))
        {
            // The options speak of times, so the column that moves like them is meant.
            chosen = numbers.Drifting is { } first ? [first] : [];
            notes.AddRange(
                chosen.Select(column => $"The times are taken from {column}. {Setting.Time} chooses the column.")
            );
        }

        // Once the user has named the times, a column that steps evenly may be the series.
        bool IsAsked(Column column) =>
            options.Time.Count > 0
            && options.Column is { } asked
            && (asked == $"{column.Number}" || asked.Equals(column.Name, StringComparison.OrdinalIgnoreCase));
        var found = numbers.Members.Where(column => !IsAsked(column));
        Members = spelled.Concat(chosen).Concat(found).Select(column => column.Number).ToHashSet();
    }

    /// <summary>Their numbers, from 1.</summary>
    public IReadOnlySet<int> Members { get; }

    // Found once, since each of thousands of series may ask.
    private List<Column> NamedAsTimes =>
        namedAsTimes ??= [.. columns.Where(column => TimeNames.IsTime(column.Name) && column.Mostly(_ => true))];

    public static TimeColumns Find(Table table, ReadOptions options, List<string> notes) => new(table, options, notes);

    /// <summary>Gives a column's values their times. It comes with any rate that the file's header states.</summary>
    public Observations Join(Observations series, ReadOptions options, List<string> notes) =>
        Timeline.Join(series, options.IgnoreTimes ? null : Axis(series, options, notes), notes);

    /// <summary>Cells like "12 days" are times only under a name that says so.</summary>
    private static bool IsSpelled(Column column) =>
        column.Mostly(IsoTime.LooksLikeTime)
        && (TimeNames.MentionsTime(column.Name) || column.Number == 1 || !column.Mostly(Cell.IsNumber));

    private static bool IsCoarse(TimeAxis axis) =>
        Spacing.Quantile([.. Spacing.SomeSteps(axis.Times).Select(Math.Abs)], 0.25) == 0;

    /// <summary>The times of the rows, or null if the table has none.</summary>
    private TimeAxis? Axis(Observations series, ReadOptions options, List<string> notes)
    {
        List<string> said = [];
        var axis = Stamps(series, options, said);
        if (axis is not null && chosen.Count == 0 && IsCoarse(axis) && Finer(axis, series, options) is { } finer)
        {
            notes.Add(
                $"Several rows share each stamp, so the times are taken from {finer}. {Setting.Time} chooses the column."
            );
            return Numbers(finer, options, notes);
        }

        notes.AddRange(said);
        return axis;
    }

    /// <summary>A column that tells the rows of coarse stamps apart: a running time, or a counter whose rate is stated.</summary>
    private Column? Finer(TimeAxis axis, Observations series, ReadOptions options)
    {
        if (
            spelled.Count > 0
            && numbers.Time is { } time
            && time.Number != series.Number
            && TimeNames.Unit(time) is not null
            && Spacing.UsualStep(time.Numbers) != 0
        )
        {
            return time;
        }

        // Stamps that contradict the stated rate are the better witness.
        const double Agrees = 0.2;
        var finite = axis.Times.Where(double.IsFinite).DefaultIfEmpty();
        var step = (finite.Max() - finite.Min()) / axis.Times.Length;
        var isConfirmed = step == 0 || Math.Abs((RateAgreement.Step(series, axis, options) / step) - 1 ?? 1) < Agrees;
        return
            series.Rate is not null
            && isConfirmed
            && numbers.Counter is { } counter
            && counter != numbers.Time
            && TimeNames.IsIndex(counter.Name)
            ? counter
            : null;
    }

    private TimeAxis? Stamps(Observations series, ReadOptions options, List<string> notes)
    {
        if (dates is not null)
        {
            return dates.Axis(series.Values, options, notes);
        }

        if (format is not null || chosen.Count > 1)
        {
            return format is null
                ? ChosenTimes.Sum(chosen, options, notes)
                : Clock(ChosenTimes.Join(chosen), options, notes);
        }

        var written = chosen.FirstOrDefault()
            ?? (
                TimeNames.IsTime(numbers.Best?.Name) || NumberTimes.Describes(options.TimeFormat)
                    ? null
                    : spelled.FirstOrDefault()
            );
        if (written is null)
        {
            return numbers.Best is { } best ? Numbers(best, options, notes) : NoTimes(series, notes);
        }

        if (written.Mostly(Clocks.Is))
        {
            return Clock(written, options, notes);
        }

        if (chosen.Count > 0 && written.Mostly(Cell.IsNumber))
        {
            return Numbers(written, options, notes);
        }

        if (options.Rate is null && series.Rate is null)
        {
            throw new InvalidInputException(
                $"{written.Locate(0)}: times written like {Wording.Quote(written.Cells[0])} are not read. "
                    + $"Give their pattern with {Setting.TimeFormat}, such as \"%d.%m. %H:%M\", or give {Setting.Rate} if the rows are evenly spaced and oldest first."
            );
        }

        notes.Add($"The times in {written} were not read, so the rows are taken as evenly spaced and oldest first.");
        return null;
    }

    private TimeAxis Clock(Column column, ReadOptions options, List<string> notes) =>
        WithFault(ClockAxis.Read(column, format, options.UnitOfTime, notes), column);

    private TimeAxis Numbers(Column column, ReadOptions options, List<string> notes)
    {
        var isTime =
            column.Name is null or "t"
            || NumberSearch.SuggestsTime(column)
            || chosen.Contains(column)
            || TimeNames.Unit(column.Unit) is not null;
        return WithFault(NumberTimes.Read(column, isTime, options, notes), column);
    }

    private static TimeAxis WithFault(TimeAxis axis, Column column)
    {
        axis.Fault = row =>
            $"{Wording.Quote(column.Cells[row])} is not a valid time. If the times are written another way than they were read, give {Setting.TimeFormat}";
        return axis;
    }

    /// <summary>Points to a column that may hold times, though none were read.</summary>
    private TimeAxis? NoTimes(Observations series, List<string> notes)
    {
        if (numbers.Drifting is { } first && first.Number != series.Number)
        {
            notes.Add(
                $"The rows are taken as evenly spaced. If {first}, which moves one way, holds their times, they are not: add {Setting.Time.Is(first.Number)} {Setting.Resample.Is("auto")}."
            );
        }
        else if (NamedAsTimes.Find(column => column.Number != series.Number) is { } named)
        {
            notes.Add(
                $"The times in {named} were not read, so the rows are taken as evenly spaced and oldest first. {Setting.TimeFormat} says how they are written."
            );
        }

        return null;
    }
}
