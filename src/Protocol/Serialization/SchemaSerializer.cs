using System.Collections.Frozen;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace SdeCluster.Protocol.Serialization;

/// <summary>Reads and writes the messages of the schema, and nothing else. A manifest is a message's name and the format's version.</summary>
internal sealed class SchemaSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private const string Version = ".v1";

    private static readonly FrozenDictionary<string, MessageDescriptor> s_messages = StoredReflection
        .Descriptor.MessageTypes.Concat(MessagesReflection.Descriptor.MessageTypes)
        .ToFrozenDictionary(message => message.Name + Version);

    public static Config Configuration =>
        ConfigurationFactory.ParseString(
            $$"""
            akka.actor {
              serializers.sde = "{{NameOf(typeof(SchemaSerializer))}}"
              serialization-bindings {
                {{Bindings}}
              }
              serialization-settings.allow-unregistered-types = false
            }
            """
        );

    /// <summary>Stored beside every event and snapshot, so it can never change.</summary>
    public override int Identifier => 7301;

    private static string Bindings =>
        string.Join('\n', s_messages.Values.Select(message => $"\"{NameOf(message.ClrType)}\" = sde"));

    public static string NameOf(Type type) => $"{type.FullName}, {type.Assembly.GetName().Name}";

    public override string Manifest(object o) => ((IMessage)o).Descriptor.Name + Version;

    public override byte[] ToBinary(object obj) => ((IMessage)obj).ToByteArray();

    public override object FromBinary(byte[] bytes, string manifest) =>
        s_messages.TryGetValue(manifest, out var message)
            ? message.Parser.ParseFrom(bytes)
            : throw new System.Runtime.Serialization.SerializationException(
                $"'{manifest}' is not a message that this version knows. A newer sde may have written it."
            );
}
