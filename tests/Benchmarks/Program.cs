using SdeCluster.Benchmarks;

var commands = new Dictionary<string, (string Description, Action<string[]> Run)>
{
    ["kernels"] = ("time, allocation and share of peak arithmetic rate of each kernel", _ => Kernels.Run()),
    ["targets"] = ("the speed table; takes the folder of an installed tool", rest =>
        new Targets(new(rest.FirstOrDefault())).Run()
    ),
    ["scale"] = ("growth with length, iterations and chains; takes the same folder", rest =>
        new Scale(new(rest.FirstOrDefault())).Run()
    ),
    ["defaults"] = ("default runs; takes the same folder, and then more series if there are any", rest =>
        new DefaultRuns(new(rest.FirstOrDefault())).Run(rest.Skip(1))
    ),
    ["long"] = ("default runs on 1,000,000 and 5,000,000 samples; takes the same folder", rest =>
        new DefaultRuns(new(rest.FirstOrDefault())).RunLong()
    ),
    ["bare"] = ("a one-node cluster on SQLite that stores one value; `targets` times it", rest =>
        BareCluster.Run(rest[0])
    ),
    ["nodes"] = ("two one-thread nodes against one, on PostgreSQL", _ => NodeScaling.Run()),
    ["costs"] = ("a node's report, a checkpoint and a batch of draws, on PostgreSQL", _ => UnitCosts.Run()),
    ["calibration"] = ("simulation-based calibration at length; takes the number of series", rest =>
        CalibrationReport.Run(rest is [var count] ? int.Parse(count, null) : 4000)
    ),
    ["rounds"] = ("sweeps in rounds beside fixed ones; takes the number of series a process", rest =>
        RoundsReport.Run(rest is [var count] ? int.Parse(count, null) : 10)
    ),
    ["gaps"] = ("default runs with 30% missing; takes the number of series", rest =>
        GapsReport.Run(rest is [var count] ? int.Parse(count, null) : 20)
    ),
    ["drift"] = ("the intervals of lines that drift; takes the number of series", rest =>
        DriftReport.Run(rest is [var count] ? int.Parse(count, null) : 60)
    ),
    ["joint"] = ("changes that channels share; takes the number of recordings", rest =>
        JointReport.Run(rest is [var count] ? int.Parse(count, null) : 20)
    ),
    ["cycles"] = ("the cycles of waveforms, of two lines and of noise", _ => CyclesReport.Run()),
    ["long-cuts"] = ("the cuts of long Gaussian series", _ => LongCutsReport.Run()),
    ["robust"] = ("false changes and cuts in noise that is not Gaussian", _ => RobustReport.Run()),
    ["faint"] = ("how often faint changes of each probability are real", _ => FaintChangesReport.Run()),
};
if (args.Length == 0 || !commands.TryGetValue(args[0], out var command))
{
    Console.Error.WriteLine(
        string.Join(
            '\n',
            commands
                .Select(entry => entry.Key.PadRight(14) + entry.Value.Description)
                .Prepend("Run one of these, on an otherwise idle machine:")
        )
    );
    return 2;
}

command.Run(args[1..]);
return 0;
