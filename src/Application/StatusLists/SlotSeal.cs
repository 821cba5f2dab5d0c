using System.Buffers.Binary;
using Issuant.Application.Vault;
using Issuant.Domain.Issuances;

namespace Issuant.Application.StatusLists;

internal static class SlotSeal
{
    public static StatusSlot SealSlot(this ServiceKeys keys, Guid credentialId, Guid listId, int index)
    {
        Span<byte> bytes = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(bytes, index);
        return new(listId, keys.Slots.Seal(bytes, $"slot/{credentialId}/{listId}"));
    }

    public static int OpenSlot(this ServiceKeys keys, Guid credentialId, StatusSlot slot) =>
        BinaryPrimitives.ReadInt32BigEndian(keys.Slots.Open(slot.Index, $"slot/{credentialId}/{slot.ListId}"));
}
